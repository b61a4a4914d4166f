//! The stable codes of diagnostics. A code keeps its meaning for ever, and is never reused.

macro_rules! codes {
    ($($name:ident = $text:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code {
            $($name,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$name,)*];

            pub fn as_str(self) -> &'static str {
                match self {
                    $(Code::$name => $text,)*
                }
            }
        }
    };
}

codes! {
    // 00xx: text and syntax.
    UnexpectedToken = "E0001",
    UnknownCharacter = "E0002",
    UnclosedDelimiter = "E0003",
    MissingSemicolon = "E0004",
    ForeignSpelling = "E0005",
    KeywordAsName = "E0006",
    ForeignFile = "E0007",
    TextTooLarge = "E0008",
    NotText = "E0009",
    GuessedEncoding = "N0010",

    // 01xx: names, types and evaluation.
    UnknownName = "E0101",
    DuplicateName = "E0102",
    TypeMismatch = "E0103",
    NotConstant = "E0104",
    CircularDefinition = "E0105",
    ClockComparison = "E0106",
    MisplacedClock = "E0107",
    MisplacedInfinity = "E0108",
    MisplacedClause = "E0109",
    RateWithoutClocks = "E0110",
    MisplacedItem = "E0111",
    InitialCount = "E0112",
    EdgeFromTarget = "E0113",
    DisjunctiveInvariant = "E0114",
    OutOfRange = "E0115",
    BadIndex = "E0116",
    NotAnInteger = "E0117",
    DivisionByZero = "E0118",
    ConflictingAssignments = "E0119",
    IllegalStart = "E0120",
    ModelTooLarge = "E0121",
    ForeignWrite = "E0122",
    OwnedReceiver = "E0123",
    UrgentGuard = "E0124",
    BadOverride = "E0130",
    BadStart = "E0131",

    // 02xx: modelling mistakes and unbounded clocks.
    DeadEnd = "W0201",
    DeadEdge = "W0202",
    UnreachableLocation = "W0203",
    AvoidableDeadEnd = "N0204",
    TimeStops = "W0205",
    NoDeadline = "W0206",
    Unchecked = "N0207",
    PaidWait = "E0210",
    ClockWithoutLimit = "E0211",
    UnusedClock = "W0220",
    UnusedVariable = "W0221",
    UnusedConstant = "W0222",
    UrgentRate = "W0223",
    LonelyChannel = "W0224",

    // 03xx: classes.
    NearZeroCycle = "W0301",
    MixedSigns = "W0302",
    ZeroCycle = "N0303",
    NearZeroTurn = "N0304",
    TooManyRegions = "E0305",
    GraphTooLarge = "E0306",
    NoUnfolding = "E0307",

    // 04xx: values and strategies.
    PositiveInfinity = "N0401",
    NegativeInfinity = "N0402",
    NoStrategy = "E0410",
    UnusableStrategy = "E0411",
    ForeignStrategy = "E0412",
    FaultyStrategy = "E0413",
    TooLargeForC = "E0414",

    // 05xx: files, arguments and the limits of a run.
    UnreadableFile = "E0501",
    UnwritableFile = "E0502",
    WrongUsage = "E0503",
    TimeLimit = "E0504",
    MemoryLimit = "E0505",
    CtrlC = "E0506",
    NoAnswer = "E0507",
    DeniedWarnings = "E0508",
    InternalError = "E0509",
    UselessAllow = "W0510",
    ReachableOnly = "N0511",
    SmallerGraph = "N0512",

    // 06xx: UPPAAL's files and queries.
    BrokenXml = "E0601",
    BrokenDocument = "E0602",
    UnsupportedFeature = "E0603",
    UnansweredQuery = "E0604",
    LooseWord = "W0605",
    MisplacedEffect = "E0606",
    FaultyFunction = "E0607",
    IdleComparison = "W0608",
    StartOutsideRange = "W0609",
}
