//! Checks the automata, locations, edges and loops: that each stands where it may, and that each automaton has one start.

use super::Checker;
use super::clauses::Holder;
use crate::compile::outline::{Body, Step};
use crate::compile::scope::{BlockId, TOP};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{Automaton, Item, ItemKind, Location, Loop, Place, Role};

/// How many locations, edges and blocks have been met.
#[derive(Default)]
struct Seen<'a> {
    locations: u32,
    edges: u32,
    blocks: BlockId,
    /// The first `initial` of the automaton at hand, with its location if that has no error.
    initial: Option<(Option<&'a Place>, Span)>,
    /// Whether a network has been told of a location or an edge outside its automata.
    has_stray: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn check_items(&mut self) {
        self.body(&self.tree.items, None, &mut Seen::default());
    }

    /// The items of an automaton, or of the top level.
    fn body(&mut self, items: &'a [Item], automaton: Option<&Automaton>, seen: &mut Seen<'a>) {
        let outer = seen.initial.take();
        let steps = self.items(items, seen);
        let initial = std::mem::replace(&mut seen.initial, outer);
        if initial.is_none() && !self.has_broken_item && (automaton.is_some() || self.outline.first_automaton.is_none())
        {
            self.no_start(automaton);
        }
        let initial = initial.and_then(|(place, item)| Some((place?, item)));
        self.outline.bodies.push(Body { block: self.block, steps, initial });
    }

    /// Runs `check` in the next block of the text.
    fn in_next_block<T>(&mut self, seen: &mut Seen<'a>, check: impl FnOnce(&mut Self, &mut Seen<'a>) -> T) -> T {
        seen.blocks += 1;
        let outer = std::mem::replace(&mut self.block, seen.blocks);
        let result = check(self, seen);
        self.block = outer;
        result
    }

    fn items(&mut self, items: &'a [Item], seen: &mut Seen<'a>) -> Vec<Step<'a>> {
        let mut steps = Vec::with_capacity(items.len());
        for item in items {
            if self.interrupted.is_some() {
                break;
            }
            self.interrupted = self.budget.spend(1).err();
            let is_placed = self.is_well_placed(item, &mut seen.has_stray);
            let step = match &item.kind {
                ItemKind::Location(location) => {
                    seen.locations += 1;
                    self.location(location, seen.locations - 1)
                }
                ItemKind::Edge(edge) => {
                    let label =
                        edge.label.as_ref().is_none_or(|label| self.has_sound_indices(label, "the index of a label"));
                    let is_sound = is_placed
                        && label & self.is_sound_location(&edge.source) & self.is_sound_location(&edge.target);
                    self.clauses(Holder::Edge, &self.tree[edge.clauses]);
                    seen.edges += 1;
                    is_sound.then_some(Step::Edge(seen.edges - 1))
                }
                &ItemKind::Rate(rate) => {
                    self.shared_rate(rate, item.span);
                    Some(Step::Rate(rate))
                }
                ItemKind::Loop(repeated) => self.repetition(repeated, item.span, seen),
                ItemKind::Automaton(automaton) => {
                    self.in_next_block(seen, |this, seen| this.body(&automaton.body, Some(automaton), seen));
                    None
                }
                ItemKind::Initial(place) => {
                    self.initial(place, item.span, is_placed, seen);
                    None
                }
                ItemKind::Broken(names) => {
                    names.iter().for_each(|&name| self.record_guess(name));
                    None
                }
                _ => None,
            };
            if let (ItemKind::Location(location), false) = (&item.kind, is_placed && step.is_some()) {
                self.outline.doubtful[location.place.name.symbol.index()] = true;
            }
            steps.extend(step.filter(|_| is_placed));
        }
        steps
    }

    fn location(&mut self, location: &Location, declaration: u32) -> Option<Step<'a>> {
        let is_sound = self.has_sound_indices(&location.place, "the index of a location");
        let (holder, step) = match location.role {
            Role::Target if self.outline.is_goal(self.tree, location) => (Holder::Goal, Step::Goal(declaration)),
            Role::Target => (Holder::Target, Step::Location(declaration)),
            _ => (Holder::Location, Step::Location(declaration)),
        };
        let name = location.place.name;
        if let Some(family) = self.outline.families.get(TOP, name.symbol).filter(|_| holder == Holder::Goal) {
            self.duplicate(name, self.outline.first_of(family).name.span, "location");
        }
        self.clauses(holder, &self.tree[location.clauses]);
        is_sound.then_some(step)
    }

    fn repetition(&mut self, repeated: &'a Loop, span: Span, seen: &mut Seen<'a>) -> Option<Step<'a>> {
        let (errors, first) = (self.errors.len(), seen.locations as usize);
        let has_range = self.are_constant_numbers(&[repeated.range.low, repeated.range.high], "a range");
        let (is_sound, body) = self.with_local(repeated.variable, span, |this| {
            (
                has_range && this.errors.len() == errors,
                this.in_next_block(seen, |this, seen| this.items(&repeated.body, seen)),
            )
        });
        for entry in self.outline.locations[first..seen.locations as usize].iter().filter(|_| !is_sound) {
            self.outline.doubtful[entry.item.place.name.symbol.index()] = true;
        }
        is_sound.then(|| Step::Loop(Box::new((repeated, body))))
    }

    pub(super) fn has_sound_indices(&mut self, place: &Place, role: &str) -> bool {
        self.are_constant_numbers(&self.tree[place.indices], role)
    }

    fn is_sound_location(&mut self, place: &Place) -> bool {
        self.is_sound_location_of(self.home(), place)
    }

    pub(super) fn is_sound_location_of(&mut self, home: BlockId, place: &Place) -> bool {
        self.is_location(home, place.name, self.tree[place.indices].len(), place.span())
            & self.has_sound_indices(place, "the index of a location")
    }

    fn initial(&mut self, place: &'a Place, item: Span, is_placed: bool, seen: &mut Seen<'a>) {
        let is_sound = is_placed && self.is_sound_location(place);
        let whose = if self.home() == TOP { "the model" } else { "this automaton" };
        match seen.initial {
            Some((_, first)) if is_placed => self.errors.push(
                Diagnostic::error(Code::InitialCount, format!("{whose} has more than one start"))
                    .with_label(item, "a second `initial`")
                    .with_label(first, "the first one")
                    .with_help("keep one of them; `--at` starts a run somewhere else")
                    .with_fix("remove this `initial`", item, ""),
            ),
            Some(_) => {}
            None => seen.initial = Some((is_sound.then_some(place), item)),
        }
    }

    fn no_start(&mut self, automaton: Option<&Automaton>) {
        let whose =
            automaton.map_or("the model".to_owned(), |it| format!("the automaton `{}`", self.tree.text(it.name)));
        let error = Diagnostic::error(Code::InitialCount, format!("{whose} has no start"));
        let from =
            self.outline.locations.partition_point(|entry| entry.span.start < self.scope.block(self.block).span.start);
        let own =
            self.outline.locations[from..].iter().take_while(|entry| self.scope.block(entry.block).home == self.block);
        let mut own = own.filter(|entry| !self.outline.is_goal(self.tree, entry.item));
        self.errors.push(match (own.clone().find(|entry| entry.item.role != Role::Target).or(own.next()), automaton) {
            (None, None) => error
                .with_label(Span::default(), "no location is declared")
                .with_help("a least model is `min a; target t; initial a; a -> t;`"),
            (None, Some(automaton)) => error
                .with_label(automaton.head, "this declares no location")
                .with_help("a least automaton holds `min a; initial a;`"),
            (Some(entry), _) => {
                let place = entry.item.place;
                let item =
                    format!("initial {}{};", self.tree.text(place.name), "[0]".repeat(self.tree[place.indices].len()));
                let error = error.with_label(place.span(), "plays could start here").with_help(format!("add `{item}`"));
                let end = Span { start: entry.span.end, end: entry.span.end };
                if place.indices.is_empty() && entry.block == self.block {
                    error.with_fix(format!("add `{item}`"), end, format!(" {item}"))
                } else {
                    error
                }
            }
        });
    }
}
