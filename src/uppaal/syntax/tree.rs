//! A model as it was written, whichever format held it.

use std::sync::Arc;

use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Power,
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Least,
    Greatest,
    Less,
    AtMost,
    AtLeast,
    Greater,
    Equal,
    Unequal,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
    Xor,
    Imply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    Sum,
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
    pub depth: u16,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Integer(i64),
    Boolean(bool),
    /// The digits of a `double`.
    Decimal(Arc<str>),
    Text,
    Name(Arc<str>),
    Index(Box<Expression>, Box<Expression>),
    Member(Box<Expression>, Name),
    Call(Box<Expression>, Vec<Expression>),
    /// `x'`.
    Rate(Box<Expression>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    /// Two operands, or for `And` and `Or` any greater number, so that a long conjunction is not deep.
    Operation(Operator, Vec<Expression>),
    Conditional(Box<[Expression; 3]>),
    /// `a = b`, or with an operator `a += b`. `++a` is `a += 1`.
    Assign(Option<Operator>, Box<[Expression; 2]>),
    /// `a++` or `a--`: the assignment, which yields the value from before it.
    Postfix(Operator, Box<Expression>),
    Quantified(Quantifier, Box<Binder>, Box<Expression>),
}

/// `i : int[0, 3]`.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub domain: Type,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Prefixes {
    pub is_constant: bool,
    pub is_meta: bool,
    pub is_urgent: bool,
    pub is_broadcast: bool,
    pub is_hybrid: bool,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub prefixes: Prefixes,
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Named(Name),
    Int(Option<Box<[Expression; 2]>>),
    Bool,
    Clock,
    Channel,
    Void,
    Scalar(Box<Expression>),
    Struct(Vec<Variables>),
}

/// What stands between the brackets of an array. The name of a type is read as a `Length`.
#[derive(Clone, Debug)]
pub enum Dimension {
    Length(Expression),
    Indices(Type),
}

#[derive(Clone, Debug)]
pub enum Initialiser {
    Value(Expression),
    /// Each part may name its field.
    List(Vec<(Option<Name>, Initialiser)>, Span),
}

#[derive(Clone, Debug)]
pub struct Declarator {
    pub name: Name,
    pub dimensions: Vec<Dimension>,
    pub initialiser: Option<Initialiser>,
}

#[derive(Clone, Debug)]
pub struct Variables {
    pub base: Type,
    pub declarators: Vec<Declarator>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub base: Type,
    pub is_reference: bool,
    pub name: Name,
    pub dimensions: Vec<Dimension>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
    pub depth: u16,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Variables(Variables),
    Types(Variables),
    Block(Vec<Statement>),
    Expression(Expression),
    Assert(Expression),
    If(Vec<Expression>, Box<Statement>, Option<Box<Statement>>),
    /// `for`, `while` and `do`. Of a list of conditions the last one counts.
    Loop {
        start: Vec<Expression>,
        condition: Vec<Expression>,
        step: Vec<Expression>,
        body: Box<Statement>,
        tests_first: bool,
    },
    Each(Box<Binder>, Box<Statement>),
    Return(Option<Expression>),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub result: Type,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Vec<Statement>,
}

/// `Name(parameters) = Template(arguments);`
#[derive(Clone, Debug)]
pub struct Instantiation {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub template: Name,
    pub arguments: Vec<Expression>,
}

#[derive(Clone, Debug)]
pub enum Declaration {
    Variables(Variables),
    Types(Variables),
    Function(Function),
    Template(Template),
    Instantiation(Instantiation),
    /// The levels, lowest first. `None` is `default`.
    ChannelPriorities(Vec<Vec<Option<Expression>>>, Span),
    BeforeUpdate(Vec<Expression>),
    AfterUpdate(Vec<Expression>),
    /// The levels of priority, lowest first.
    System(Vec<Vec<Name>>, Span),
}

#[derive(Clone, Debug)]
pub struct Template {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub declarations: Vec<Declaration>,
    pub locations: Vec<Location>,
    /// The key of a location.
    pub initial: Name,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocationKind {
    Plain,
    Urgent,
    Committed,
    BranchPoint,
}

#[derive(Clone, Debug)]
pub struct Location {
    /// What edges call it: its `id` in XML, and otherwise its name.
    pub key: Name,
    pub name: Option<Name>,
    pub kind: LocationKind,
    /// A conjunction.
    pub invariant: Vec<Expression>,
}

#[derive(Clone, Debug)]
pub struct Synchronisation {
    pub channel: Expression,
    pub sends: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Labels {
    pub select: Vec<Binder>,
    /// A conjunction.
    pub guard: Vec<Expression>,
    pub synchronisation: Option<Synchronisation>,
    pub updates: Vec<Expression>,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub source: Name,
    pub target: Name,
    pub is_controllable: bool,
    pub labels: Labels,
    pub span: Span,
}

/// What the parser makes of one piece of text.
#[derive(Debug)]
pub enum Fragment {
    Declarations(Vec<Declaration>),
    Parameters(Vec<Parameter>),
    Select(Vec<Binder>),
    Expressions(Vec<Expression>),
    Synchronisation(Option<Synchronisation>),
}
