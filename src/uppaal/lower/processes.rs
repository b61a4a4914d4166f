//! The `system` line: which processes there are, with what arguments and priorities, and how a query names them.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Lowering;
use super::calls::count_arguments;
use super::scope::{Meaning, Table, View, duplicate, suggesting};
use super::types::enumerable;
use super::value::{Integers, Type, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{AutomatonId, Datum, Evaluated, Evaluator, Expression, Fault, LocalLocationId, Priorities};
use crate::source::Span;
use crate::uppaal::limits::{MAX_PROCESSES, too_large};
use crate::uppaal::syntax::Document;
use crate::uppaal::syntax::tree::{self, Declaration, ExpressionKind, Name, Template};

pub struct Process<'a> {
    pub name: String,
    pub template: &'a Template,
    pub names: Table<'a>,
    /// How many global names it sees.
    globals: usize,
    priority: u32,
    /// By the keys that edges use. A branch point is not among them.
    pub keys: FxHashMap<&'a str, LocalLocationId>,
    pub locations: FxHashMap<Arc<str>, LocalLocationId>,
}

impl Process<'_> {
    pub fn note(&self) -> String {
        match &*self.template.name.text {
            template if template == self.name => format!("in the template `{template}`"),
            template => format!("in the template `{template}`, for the process `{}`", self.name),
        }
    }
}

impl<'a> Lowering<'a> {
    pub fn in_process<T>(&mut self, index: usize, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.seen_from(
            View { globals: self.processes[index].globals, process: Some((index, usize::MAX)), floor: 0 },
            lower,
        )
    }

    /// Declares all processes, and returns the span of the line.
    pub fn system(&mut self, document: &'a Document) -> Evaluated<Span> {
        let mut lines = document.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::System(levels, span) => Some((levels, *span)),
            _ => None,
        });
        let error = |message, span, label| Diagnostic::error(Code::BrokenDocument, message).with_label(span, label);
        let Some((levels, span)) = lines.next() else {
            let error = error("the model has no `system` line", document.end, "it lists no process");
            return Err(error.with_help("list the processes last, as in `system P, Q;`").into());
        };
        if let Some((_, second)) = lines.next() {
            return Err(error("the model has two `system` lines", second, "the second")
                .with_label(span, "the first")
                .into());
        }
        let mut listed = FxHashMap::default();
        for (priority, name) in
            (0..).zip(levels).flat_map(|(priority, names)| names.iter().map(move |name| (priority, name)))
        {
            let result = match listed.insert(&name.text, name.span) {
                Some(first) => Err(duplicate(name, first)),
                None => self.family(name, priority),
            };
            self.attempt(result)?;
        }
        Ok(span)
    }

    /// One process for each value of the free parameters.
    fn family(&mut self, name: &'a Name, priority: u32) -> Evaluated<()> {
        let meaning = self.meaning(&name.text, name.span)?;
        let (parameters, view) = match meaning {
            Meaning::Template(template, view) => (&template.parameters, view),
            Meaning::Instantiation(process, view) => (&process.parameters, view),
            other => return Err(other.misused(&name.text, name.span, "a template or a process")),
        };
        let mut ranges = Vec::new();
        for parameter in parameters {
            let of = self.seen_from(view, |this| this.parameter(parameter))?.of;
            let range = enumerable(&of, parameter.base.span)
                .ok()
                .filter(|range| !parameter.is_reference && !range.includes(Integers::SHORT));
            ranges.push(range.ok_or_else(|| {
                Diagnostic::error(Code::TypeMismatch, format!("`{}` needs arguments", name.text))
                    .with_label(name.span, "listed without any")
                    .with_label(parameter.name.span, "only a parameter with a range, passed by value, can stay free")
                    .with_help(format!("declare a process, as in `P = {}(...);`, and list that", name.text))
            })?);
        }
        let count = ranges.iter().fold(1, |count: u64, range| count.saturating_mul(range.count()));
        if count.saturating_add(self.processes.len() as u64) > MAX_PROCESSES {
            return Err(Fault::limit(too_large(
                format!("the system has more than {MAX_PROCESSES} processes"),
                name.span,
            )));
        }
        for mut rank in 0..count {
            let mut numbers = vec![0; ranges.len()];
            for (number, range) in numbers.iter_mut().zip(&ranges).rev() {
                (*number, rank) = (range.low + (rank % range.count()) as i64, rank / range.count());
            }
            let shown = match &numbers[..] {
                [] => name.text.to_string(),
                _ => format!("{}({})", name.text, numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(", ")),
            };
            let arguments = numbers.iter().zip(&ranges);
            let arguments = arguments
                .map(|(&number, &range)| Value::single(Type::Int(range), self.number(number, name.span), name.span))
                .collect();
            self.families.entry(name.text.clone()).or_default().insert(numbers, self.processes.len());
            self.instantiate(shown, priority, meaning.clone(), arguments, name)?;
        }
        Ok(())
    }

    fn instantiate(
        &mut self,
        name: String,
        priority: u32,
        meaning: Meaning<'a>,
        arguments: Vec<Value>,
        used: &Name,
    ) -> Evaluated<()> {
        match meaning {
            Meaning::Instantiation(process, view) => {
                count_arguments(&process.name, process.parameters.len(), arguments.len(), used.span)?;
                let (meaning, arguments) = self.seen_from(view, |this| {
                    for (parameter, argument) in process.parameters.iter().zip(arguments) {
                        let value = this.pass(parameter, argument, false)?;
                        this.bind(&parameter.name, Meaning::Value(value));
                    }
                    let arguments =
                        process.arguments.iter().map(|argument| this.expression(argument)).collect::<Evaluated<_>>()?;
                    Evaluated::Ok((this.meaning(&process.template.text, process.template.span)?, arguments))
                })?;
                self.deeper(used.span, |this| this.instantiate(name, priority, meaning, arguments, &process.template))
            }
            Meaning::Template(template, View { globals, .. }) => {
                count_arguments(&template.name, template.parameters.len(), arguments.len(), used.span)?;
                let (names, keys, locations) = Default::default();
                self.processes.push(Process { name, template, names, globals, priority, keys, locations });
                let written = self.written_by.entry(template.name.span);
                self.written =
                    written.or_insert_with(|| Rc::new(self.references.written(|it| it.template(template)))).clone();
                self.in_process(self.processes.len() - 1, |this| {
                    for (parameter, argument) in template.parameters.iter().zip(arguments) {
                        let value = this.pass(parameter, argument, true);
                        let meaning = this.attempt(value)?.map_or(Meaning::Broken, Meaning::Value);
                        let declared = this.declare(&parameter.name, meaning);
                        this.attempt(declared)?;
                    }
                    this.declare_all(&template.declarations)
                })
            }
            other => Err(other.misused(&used.text, used.span, "a template")),
        }
    }

    /// What a parameter stands for. A template's own copy of an argument is a variable if it is assigned.
    fn pass(&mut self, declared: &'a tree::Parameter, argument: Value, may_vary: bool) -> Evaluated<Value> {
        let (parameter, name) = (self.parameter(declared)?, &declared.name);
        let is_variable = argument.is_assignable;
        let value = self.argument(&parameter, argument)?;
        if parameter.of.is_data() && !(parameter.is_reference && is_variable) {
            let data = self.constant_data(&name.text, &parameter.of, value, name.span);
            let data = data.map_err(|fault| match is_variable {
                true => fault.noting(|| format!("to share a variable, declare the parameter as `&{}`", name.text)),
                false => fault,
            })?;
            let prefixes = tree::Prefixes { is_constant: parameter.is_constant || !may_vary, ..declared.base.prefixes };
            return self.variable(name, &parameter.of, prefixes, data);
        }
        if let Some(&leaf) =
            value.leaves.iter().find(|&&leaf| !self.is_idle(leaf) && self.facts(leaf).dropped.is_none())
        {
            return Err(match Evaluator::new(&self.network, self.budget).reference(leaf) {
                Ok(_) | Err(Fault::Unknown) => {
                    super::emit::not_constant("an index in an argument of a template", value.span)
                }
                Err(fault) => fault,
            });
        }
        Ok(value)
    }

    pub fn priorities(&mut self, document: &'a Document) -> Evaluated<()> {
        let automata: Vec<u32> = self.processes.iter().map(|process| process.priority).collect();
        let (mut channels, mut default) = (vec![None; self.network.channels.len()], None);
        let mut lists = document.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::ChannelPriorities(levels, span) => Some((levels, *span)),
            _ => None,
        });
        let twice = |what: &str, span| {
            Fault::from(
                Diagnostic::error(Code::DuplicateName, format!("{what} given twice")).with_label(span, "again here"),
            )
        };
        let list = lists.next();
        if let Some((_, span)) = lists.next() {
            return Err(twice("the priorities of channels are", span));
        }
        // Level 0 is for `default` if the list does not place it: below all.
        for (level, entry) in
            (1..).zip(list.iter().flat_map(|it| it.0)).flat_map(|(level, all)| all.iter().map(move |it| (level, it)))
        {
            let Some(entry) = entry else {
                default = Some(level);
                continue;
            };
            let value = self.expression(entry)?;
            if !matches!(value.of.leaves()[..], [Type::Channel { .. }]) {
                return Err(value.mismatch("a channel"));
            }
            self.evaluate(value.leaf(), "a channel with a priority")?;
            for channel in self.named_channels(value.leaf()) {
                if channels[channel].replace(level).is_some() {
                    return Err(twice("the priority of a channel is", entry.span));
                }
            }
        }
        let default = default.unwrap_or(0);
        let channels: Vec<u32> = channels.into_iter().map(|level| level.unwrap_or(default)).collect();
        if channels.iter().any(|&level| level != default) || automata.iter().any(|&level| level != automata[0]) {
            self.network.priorities = Some(Priorities { channels, default, automata });
        }
        Ok(())
    }

    /// The channels that an expression may name.
    pub fn named_channels(&self, id: crate::model::ExpressionId) -> Vec<usize> {
        let (code, mut open, mut channels) = (&self.network.code, Vec::new(), Vec::new());
        code.each_root(id, &mut |root| open.extend(code.constant(root)));
        while let Some(datum) = open.pop() {
            match datum {
                Datum::Array(elements) => open.extend(elements.iter()),
                Datum::Number(number) => channels.extend(number.to_i64().map(|number| number as usize)),
                _ => {}
            }
        }
        channels
    }

    /// `P.member` or `P(1).member`, and with `arguments` a call of that. `None` if `whole` is no process.
    pub fn member_of_process(
        &mut self,
        whole: &'a tree::Expression,
        member: &Name,
        arguments: Option<&'a [tree::Expression]>,
        span: Span,
    ) -> Evaluated<Option<Value>> {
        let (head, indices) = match &whole.kind {
            ExpressionKind::Call(head, indices) => (&head.kind, &indices[..]),
            head => (head, &[][..]),
        };
        let ExpressionKind::Name(family) = head else { return Ok(None) };
        if !matches!(self.find(family), Some(Meaning::Template(..) | Meaning::Instantiation(..))) {
            return Ok(None);
        }
        let error = |message: String| {
            Fault::from(Diagnostic::error(Code::UnknownName, message).with_label(whole.span, "named here"))
        };
        if !self.sees_processes || self.frame.is_some() {
            return Err(error("only a query can look into a process".to_owned()));
        }
        let numbers =
            indices.iter().map(|index| self.constant_integer_of_any_set(index)).collect::<Evaluated<Vec<_>>>()?;
        let members =
            self.families.get(family).ok_or_else(|| error(format!("`{family}` is not on the `system` line")))?;
        let found = members.get(&numbers).copied();
        let (key, &any) = members.iter().next().ok_or(Fault::Unknown)?;
        if key.len() != numbers.len() {
            return Err(error(format!("the processes of `{family}` are named like `{}`", self.processes[any].name)));
        }
        let index = found.unwrap_or(any);
        let process = &self.processes[index];
        let mut value = match (process.locations.get(&member.text), process.names.get(&member.text), arguments) {
            (Some(&location), _, None) => {
                Value::single(Type::Bool, self.emit(Expression::At(AutomatonId(index as u32), location), span), span)
            }
            (_, Some((.., meaning)), None) => self.mention(meaning.clone(), &member.text, span)?,
            (_, Some((.., meaning)), Some(arguments)) => {
                self.call_meaning(meaning.clone(), &member.text, arguments, span)?
            }
            (_, None, _) => {
                let error = Diagnostic::error(
                    Code::UnknownName,
                    format!("`{family}` has no location or variable `{}`", member.text),
                );
                let mut names: Vec<&str> =
                    process.locations.keys().chain(process.names.keys()).map(|it| &**it).collect();
                names.sort_unstable();
                return Err(suggesting(error.with_label(member.span, "unknown"), &member.text, member.span, names));
            }
        };
        // `i < N imply P(i + 1).done` names a process that is not there, and never looks at it.
        if let (None, Some(&number)) = (found, numbers.first()) {
            let index = self.number(number, indices[0].span);
            value.leaves.fill(self.emit(Expression::Select { index, cases: Box::new([]), of: whole.span }, span));
        }
        Ok(Some(value))
    }

    fn constant_integer_of_any_set(&mut self, index: &'a tree::Expression) -> Evaluated<i64> {
        let value = self.expression(index)?;
        match (&value.of, self.evaluate(value.leaf(), "the argument of a process")?) {
            (Type::Int(_), Datum::Number(number)) => Ok(number.to_i64().unwrap_or(i64::MAX)),
            (Type::Bool, Datum::Bool(truth)) => Ok(truth.into()),
            _ => Err(value.mismatch("an integer")),
        }
    }
}
