//! The names that a part of the model may assign, told from its text alone.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::uppaal::syntax::tree::*;

pub type Names = FxHashSet<Arc<str>>;

/// The functions and templates that may assign an argument, by name, with the argument's position.
#[derive(Debug, Default)]
pub struct References(FxHashSet<(Arc<str>, usize)>);

impl References {
    pub fn of(declarations: &[Declaration]) -> References {
        let mut references = References::default();
        references.add(declarations);
        references
    }

    fn add(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            let (name, parameters) = match declaration {
                Declaration::Function(function) => (&function.name, &function.parameters),
                Declaration::Instantiation(process) => (&process.name, &process.parameters),
                Declaration::Template(template) => {
                    self.add(&template.declarations);
                    (&template.name, &template.parameters)
                }
                _ => continue,
            };
            let assignable =
                parameters.iter().enumerate().filter(|(_, it)| it.is_reference && !it.base.prefixes.is_constant);
            self.0.extend(assignable.map(|(position, _)| (name.text.clone(), position)));
        }
    }

    pub fn written(&self, visit: impl FnOnce(&mut Survey)) -> Names {
        let mut survey = Survey { references: self, names: Names::default() };
        visit(&mut survey);
        survey.names
    }
}

pub struct Survey<'a> {
    references: &'a References,
    names: Names,
}

impl Survey<'_> {
    pub fn declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            match declaration {
                Declaration::Function(function) => self.statements(&function.body),
                Declaration::Template(template) => self.template(template),
                Declaration::Instantiation(process) => self.call(&process.template.text, &process.arguments),
                Declaration::BeforeUpdate(updates) | Declaration::AfterUpdate(updates) => self.expressions(updates),
                Declaration::Variables(group) => self.variables(group),
                Declaration::Types(_) | Declaration::ChannelPriorities(..) | Declaration::System(..) => {}
            }
        }
    }

    pub fn template(&mut self, template: &Template) {
        self.declarations(&template.declarations);
        template.locations.iter().for_each(|location| self.expressions(&location.invariant));
        for Edge { labels, .. } in &template.edges {
            self.expressions(&labels.guard);
            self.expressions(&labels.updates);
            self.expressions(labels.synchronisation.iter().map(|it| &it.channel));
        }
    }

    pub fn statements<'s>(&mut self, statements: impl IntoIterator<Item = &'s Statement>) {
        for statement in statements {
            match &statement.kind {
                StatementKind::Variables(group) => self.variables(group),
                StatementKind::Types(_) => {}
                StatementKind::Block(body) => self.statements(body),
                StatementKind::Expression(expression) | StatementKind::Assert(expression) => {
                    self.expression(expression)
                }
                StatementKind::Return(result) => self.expressions(result),
                StatementKind::If(condition, then, otherwise) => {
                    self.expressions(condition);
                    self.statements([&**then]);
                    self.statements(otherwise.as_deref());
                }
                StatementKind::Loop { start, condition, step, body, .. } => {
                    self.expressions(start.iter().chain(condition).chain(step));
                    self.statements([&**body]);
                }
                StatementKind::Each(_, body) => self.statements([&**body]),
            }
        }
    }

    fn variables(&mut self, group: &Variables) {
        let mut open: Vec<_> = group.declarators.iter().flat_map(|it| &it.initialiser).collect();
        while let Some(initialiser) = open.pop() {
            match initialiser {
                Initialiser::Value(expression) => self.expression(expression),
                Initialiser::List(parts, _) => open.extend(parts.iter().map(|part| &part.1)),
            }
        }
    }

    fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expression) {
        use ExpressionKind::*;
        match &expression.kind {
            Integer(_) | Boolean(_) | Decimal(_) | Text | Name(_) => {}
            Member(inner, _) | Rate(inner) | Negate(inner) | Not(inner) | Quantified(_, _, inner) => {
                self.expression(inner)
            }
            Index(array, index) => self.expressions([&**array, index]),
            Operation(_, parts) => self.expressions(parts),
            Conditional(parts) => self.expressions(&**parts),
            Call(function, arguments) => match &function.kind {
                Name(name) => self.call(name, arguments),
                _ => self.expressions(arguments),
            },
            Assign(_, parts) => {
                self.place(&parts[0]);
                self.expressions(&**parts);
            }
            Postfix(_, place) => {
                self.place(place);
                self.expression(place);
            }
        }
    }

    fn call(&mut self, name: &Arc<str>, arguments: &[Expression]) {
        for (position, argument) in arguments.iter().enumerate() {
            if self.references.0.contains(&(name.clone(), position)) {
                self.place(argument);
            }
            self.expression(argument);
        }
    }

    fn place(&mut self, place: &Expression) {
        match &place.kind {
            ExpressionKind::Name(name) => drop(self.names.insert(name.clone())),
            ExpressionKind::Index(whole, _) | ExpressionKind::Member(whole, _) => self.place(whole),
            ExpressionKind::Conditional(parts) => parts[1..].iter().for_each(|part| self.place(part)),
            _ => {}
        }
    }
}
