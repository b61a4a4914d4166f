//! Declarations of constants, variables and types, with their first values.

use super::Lowering;
use super::scope::Meaning;
use super::storage::{Data, stacked};
use super::value::{Integers, Type, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Datum, Evaluated, ExpressionId, Fault};
use crate::source::Span;
use crate::uppaal::limits::unsupported;
use crate::uppaal::syntax::tree::{self, Declarator, Initialiser, Name, Prefixes};

impl<'a> Lowering<'a> {
    pub fn declare_types(&mut self, group: &'a tree::Variables) -> Evaluated<()> {
        self.declare_each(group, |this, base, prefixes, Declarator { name, dimensions, initialiser }| {
            if initialiser.is_some() {
                return Err(Diagnostic::error(Code::TypeMismatch, "a type has no initialiser")
                    .with_label(name.span, "declared here")
                    .into());
            }
            Ok(Meaning::Type(this.with_dimensions(base, dimensions, name)?, prefixes))
        })
    }

    /// In a function, `steps` gets what initialises them.
    pub fn declare_variables(&mut self, group: &'a tree::Variables, steps: &mut Vec<ExpressionId>) -> Evaluated<()> {
        self.declare_each(group, |this, base, prefixes, declarator| {
            let (name, initialiser) = (&declarator.name, declarator.initialiser.as_ref());
            let mut of = this.with_dimensions(base, &declarator.dimensions, name)?;
            if prefixes.is_constant && initialiser.is_none() {
                return Err(Diagnostic::error(Code::NotConstant, format!("the constant `{}` has no value", name.text))
                    .with_label(name.span, "declared here")
                    .into());
            }
            if initialiser.is_none() {
                of = this.with_room_for_zero(name, of);
            }
            if this.frame.is_some() {
                return this.local_variable(name, &of, prefixes, initialiser, steps).map(Meaning::Value);
            }
            let data = match this.overridden(name, &of, prefixes)? {
                Some(data) => data,
                None => this.initial(&name.text, &of, initialiser, name.span)?,
            };
            this.variable(name, &of, prefixes, data).map(Meaning::Value)
        })
    }

    /// Published models leave a variable at 0 outside its range until they first set it. Solvers trust ranges.
    fn with_room_for_zero(&mut self, name: &Name, of: Type) -> Type {
        if !of.leaves().iter().any(|leaf| matches!(leaf, Type::Int(range) if range.low > 0 || range.high < 0)) {
            return of;
        }
        let warning =
            Diagnostic::warning(Code::StartOutsideRange, format!("`{}` starts at 0, outside its range", name.text));
        let warning =
            warning.with_label(name.span, "this has no initialiser").with_note("its range is widened as far as 0");
        self.report(warning.with_help("give it a first value"));
        of.with_ranges(&|range| Integers { low: range.low.min(0), high: range.high.max(0), ..range })
    }

    /// Outside functions, an error in one declaration is reported and the others go on.
    fn declare_each(
        &mut self,
        group: &'a tree::Variables,
        mut lower: impl FnMut(&mut Self, Type, Prefixes, &'a Declarator) -> Evaluated<Meaning<'a>>,
    ) -> Evaluated<()> {
        let base = self.base_type(&group.base);
        for declarator in &group.declarators {
            let meaning = base.clone().and_then(|(base, prefixes)| lower(self, base, prefixes, declarator));
            if self.frame.is_some() {
                self.declare(&declarator.name, meaning?)?;
            } else {
                let meaning = self.attempt(meaning)?.unwrap_or(Meaning::Broken);
                let declared = self.declare(&declarator.name, meaning);
                self.attempt(declared)?;
            }
        }
        Ok(())
    }

    /// What nothing assigns is a constant, however it is declared: states are smaller, and clocks have known bounds.
    pub fn variable(&mut self, name: &Name, of: &Type, prefixes: Prefixes, data: Data) -> Evaluated<Value> {
        if of.is_data() && (prefixes.is_constant || !self.written.contains(&name.text)) {
            return Ok(self.value_of(of, data, name.span));
        }
        let full_name = match self.view.process {
            Some((index, _)) => format!("{}.{}", self.processes[index].name, name.text),
            None => name.text.to_string(),
        };
        let first_slot = self.start.len();
        let value = self.allocate(&full_name, of, false, name.span)?;
        self.meta_slots.extend((first_slot..self.start.len()).filter(|_| prefixes.is_meta));
        for ((&leaf, of), datum) in value.leaves.iter().zip(of.leaves()).zip(data) {
            let place = crate::model::Evaluator::new(&self.network, self.budget).reference(leaf);
            match (of, place, datum) {
                (Type::Int(_) | Type::Bool | Type::Clock, Ok(place), Some(datum)) => self.start_at(&place, &datum),
                (Type::Clock, _, None) => self.irregular.push((leaf, name.span, "clocks that start at a double")),
                _ => {}
            }
        }
        Ok(value)
    }

    pub fn start_at(&mut self, place: &Datum, datum: &Datum) {
        match (place, datum) {
            (Datum::Array(places), Datum::Array(data)) => {
                places.iter().zip(data.iter()).for_each(|(place, datum)| self.start_at(place, datum))
            }
            (&Datum::Element { slot, .. }, Datum::Number(number)) => {
                self.start[slot as usize] = number.to_i64().unwrap_or_default()
            }
            (&Datum::Element { slot, .. }, &Datum::Bool(truth)) => self.start[slot as usize] = truth.into(),
            (Datum::Clock(clock), Datum::Number(number)) => self.network.start_clocks[clock.index()] = number.clone(),
            _ => {}
        }
    }

    /// The first value of a variable. Without an initialiser it is 0 throughout.
    pub fn initial(
        &mut self,
        name: &str,
        of: &Type,
        initialiser: Option<&'a Initialiser>,
        span: Span,
    ) -> Evaluated<Data> {
        match (of, initialiser) {
            (_, Some(Initialiser::Value(expression))) => {
                let value = self.expression(expression)?;
                self.constant_data(name, of, value, span)
            }
            (_, Some(Initialiser::List(parts, at))) => {
                let parts = parts_of(of, parts, *at)?.into_iter();
                let rows =
                    parts.map(|(of, part)| self.initial(name, of, Some(part), span)).collect::<Evaluated<Vec<_>>>()?;
                Ok(if matches!(of, Type::Array(..)) { stacked(&rows) } else { rows.concat() })
            }
            (Type::Array(indices, element), None) => {
                let repeated = |datum: Datum| Datum::Array(vec![datum; indices.count() as usize].into());
                self.size += indices.count() as usize / 8;
                self.limit(None, span)?;
                Ok(self.initial(name, element, None, span)?.into_iter().map(|datum| datum.map(repeated)).collect())
            }
            (Type::Struct(record), None) => {
                let fields = record.fields.iter().map(|(_, of)| self.initial(name, of, None, span));
                Ok(fields.collect::<Evaluated<Vec<_>>>()?.concat())
            }
            (Type::Bool, None) => Ok(vec![Some(Datum::Bool(false))]),
            _ => Ok(vec![Some(Datum::Number(0.into()))]),
        }
    }

    /// The value of a constant expression, as the first value of `name`, which is declared at `span`.
    pub fn constant_data(&mut self, name: &str, of: &Type, value: Value, span: Span) -> Evaluated<Data> {
        let value = match of {
            Type::Clock | Type::Hybrid => self.converted(value, &Type::Double)?,
            _ if of.is_data() => self.converted(value, of)?,
            _ => return Err(unsupported("initialisers for channels, or for whole arrays of clocks", value.span).into()),
        };
        let mut data = Data::new();
        for (&leaf, of) in value.leaves.iter().zip(of.leaves()) {
            let leaf = self.sequence(value.prelude.into_iter().chain([leaf]).collect(), value.span);
            let is_dropped = !of.is_stored() && self.facts(leaf).dropped.is_some();
            let datum = (!is_dropped).then(|| self.evaluate(leaf, "a first value")).transpose()?;
            data.push(datum.map(|datum| admitted(name, of, datum, value.span, span)).transpose()?);
        }
        let is_weighed =
            matches!(&self.weights.weighed, super::Weighed::Clock(weighed) if weighed.rsplit('.').next() == Some(name));
        if is_weighed && !of.is_data() && !matches!(&data[..], [Some(Datum::Number(number))] if number.is_zero()) {
            return Err(unsupported("minimising a clock that does not start at 0", value.span).into());
        }
        Ok(data)
    }
}

/// The datum as a variable with this type of leaf holds it.
pub fn admitted(name: &str, of: &Type, datum: Datum, at: Span, declared: Span) -> Evaluated<Datum> {
    Ok(match (of, datum) {
        (_, Datum::Array(parts)) => Datum::Array(
            parts.iter().map(|part| admitted(name, of, part.clone(), at, declared)).collect::<Evaluated<_>>()?,
        ),
        (_, Datum::Element { .. }) => return Err(super::emit::not_constant("a first value", at)),
        (Type::Bool, Datum::Number(number)) => Datum::Bool(!number.is_zero()),
        (Type::Int(_), Datum::Bool(truth)) => {
            return admitted(name, of, Datum::Number(i64::from(truth).into()), at, declared);
        }
        (Type::Int(range), Datum::Number(number))
            if !number.to_i64().is_some_and(|it| (range.low..=range.high).contains(&it)) =>
        {
            return Err(Fault::outside_domain(name, &number, (range.low, range.high), at, declared));
        }
        (Type::Clock, Datum::Number(number)) if number.is_negative() => {
            return Err(Diagnostic::error(Code::OutOfRange, "a clock is never below 0")
                .with_label(at, format!("this is {number}"))
                .into());
        }
        (_, datum) => datum,
    })
}

/// Each part of a list, with the type of the element or field that it is for.
pub fn parts_of<'t, 'i>(
    of: &'t Type,
    parts: &'i [(Option<Name>, Initialiser)],
    span: Span,
) -> Evaluated<Vec<(&'t Type, &'i Initialiser)>> {
    let error = |message: String, span| {
        Fault::from(Diagnostic::error(Code::TypeMismatch, message).with_label(span, "given here"))
    };
    let wanted: Vec<(Option<&str>, &Type)> = match of {
        Type::Array(indices, element) => vec![(None, &**element); indices.count() as usize],
        Type::Struct(record) => record.fields.iter().map(|(name, of)| (Some(&**name), of)).collect(),
        single => return Err(error(format!("expected {single}, found a list"), span)),
    };
    if wanted.len() != parts.len() {
        return Err(error(format!("this list has {} values, but needs {}", parts.len(), wanted.len()), span));
    }
    // A named part goes to its field, and the parts after it go on from there.
    let (mut placed, mut next) = (vec![None; parts.len()], 0);
    for (name, part) in parts {
        if let Some(name) = name {
            let found = wanted.iter().position(|(field, _)| *field == Some(&name.text));
            next = found.ok_or_else(|| error(format!("there is no field `{}`", name.text), name.span))?;
        }
        *placed.get_mut(next).ok_or_else(|| error("this list goes past the last field".to_owned(), span))? =
            Some((wanted[next].1, part));
        next += 1;
    }
    placed.into_iter().collect::<Option<_>>().ok_or_else(|| error("this list gives a field twice".to_owned(), span))
}
