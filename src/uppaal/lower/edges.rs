//! The edges of a process: one for each choice of its `select`, and for each branch that it leads to.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Lowering;
use super::locations::{name_of, span_of};
use super::value::Type;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{
    Datum, Edge, EdgeDeclaration, Evaluated, ExpressionId, LocalLocationId, Player, Synchronisation, Urgency,
};
use crate::uppaal::limits::unsupported;
use crate::uppaal::syntax::query::Kind;
use crate::uppaal::syntax::tree::{self, LocationKind, Name};

/// A branch point, with the edges out of it.
type Branches<'a> = (&'a tree::Location, Vec<(&'a tree::Edge, Edge)>);

impl<'a> Lowering<'a> {
    pub fn edges(&mut self, process: usize) -> Evaluated<()> {
        let template = self.processes[process].template;
        let points = template.locations.iter().filter(|location| location.kind == LocationKind::BranchPoint);
        let mut points: FxHashMap<&str, Branches> =
            points.map(|point| (&*point.key.text, (point, Vec::new()))).collect();
        let (branches, others): (Vec<_>, Vec<_>) =
            template.edges.iter().partition(|edge| points.contains_key(&*edge.source.text));
        for edge in branches.into_iter().chain(others) {
            let added = self.edge(process, edge, &mut points).map_err(|fault| {
                let name = |key: &Name| {
                    template.locations.iter().find(|it| it.key.text == key.text).map_or(key.text.clone(), name_of)
                };
                fault.noting(|| format!("on the edge `{} -> {}`", name(&edge.source), name(&edge.target)))
            });
            self.attempt(added)?;
        }
        Ok(())
    }

    fn end(&self, process: usize, key: &Name) -> Evaluated<LocalLocationId> {
        let error = || {
            Diagnostic::error(Code::UnknownName, format!("there is no location `{}`", key.text))
                .with_label(key.span, "unknown")
        };
        Ok(*self.processes[process].keys.get(&*key.text).ok_or_else(error)?)
    }

    fn edge(
        &mut self,
        process: usize,
        written: &'a tree::Edge,
        points: &mut FxHashMap<&str, Branches<'a>>,
    ) -> Evaluated<()> {
        let [is_branch, is_stem] = [&written.source, &written.target].map(|key| points.contains_key(&*key.text));
        let source = if is_branch { LocalLocationId::UNSET } else { self.end(process, &written.source)? };
        let target = if is_stem { LocalLocationId::UNSET } else { self.end(process, &written.target)? };
        let mut edges = self.choices(written, source, target)?;
        if let Some((_, branches)) = points.get_mut(&*written.source.text) {
            if is_stem {
                return Err(unsupported("edges from one branch point to another", written.span).into());
            }
            branches.extend(edges.into_iter().map(|edge| (written, edge)));
        } else if let Some(branches) = points.get(&*written.target.text) {
            edges.into_iter().try_for_each(|edge| self.branch_out(written, edge, branches))?;
        } else {
            let declaration = self.declare_edge(written, None, source, target);
            edges.iter_mut().for_each(|edge| edge.declaration = declaration);
            self.network.edges.append(&mut edges);
        }
        Ok(())
    }

    /// Their declaration is still to be set.
    fn choices(
        &mut self,
        written: &'a tree::Edge,
        source: LocalLocationId,
        target: LocalLocationId,
    ) -> Evaluated<Vec<Edge>> {
        let owner = match self.task.formula.map(|(formula, _)| formula.kind) {
            Some(Kind::Possibly | Kind::Always) => Player::Min,
            Some(Kind::Eventually) => Player::Max,
            _ if written.is_controllable => Player::Min,
            _ => Player::Max,
        };
        let (labels, mut edges, mut is_first) = (&written.labels, Vec::new(), true);
        self.for_each_choice(&labels.select, &mut Vec::new(), 1, &mut |this, chosen| {
            let guard = this.guard(&labels.guard)?;
            let is_off =
                guard.is_some_and(|guard| matches!(this.network.code.constant(guard), Some(Datum::Bool(false))));
            // The other labels are checked once even so.
            if std::mem::take(&mut is_first) || !is_off {
                let synchronisation =
                    labels.synchronisation.as_ref().map(|it| this.synchronisation(it, guard)).transpose()?;
                let updates = this.updates(&labels.updates)?;
                let edge = Edge {
                    source,
                    target,
                    owner,
                    guard,
                    synchronisation,
                    updates,
                    declaration: 0,
                    indices: chosen.into(),
                    label: None,
                };
                edges.extend((!is_off).then_some(edge));
                this.size += 2;
            }
            this.limit(None, written.span)
        })?;
        Ok(edges)
    }

    fn guard(&mut self, parts: &'a [tree::Expression]) -> Evaluated<Option<ExpressionId>> {
        let Some(span) = span_of(parts) else { return Ok(None) };
        let parts = parts.iter().map(|part| self.truth_of(part)).collect::<Evaluated<_>>()?;
        let guard = self.all(parts, span);
        let guard = self.observed(guard, "a guard")?;
        Ok(Some(guard).filter(|&guard| !matches!(self.network.code.constant(guard), Some(Datum::Bool(true)))))
    }

    fn synchronisation(
        &mut self,
        written: &'a tree::Synchronisation,
        guard: Option<ExpressionId>,
    ) -> Evaluated<Synchronisation> {
        let value = self.expression(&written.channel)?;
        if !matches!(value.of, Type::Channel { .. }) {
            return Err(value.mismatch("a channel"));
        }
        let channel = self.observed(value.leaf(), "a synchronisation")?;
        self.require_untimed_if_urgent(channel, guard)?;
        Ok(Synchronisation { channel, sends: written.sends })
    }

    fn require_untimed_if_urgent(&self, channel: ExpressionId, guard: Option<ExpressionId>) -> Evaluated<()> {
        if let Some(guard) = guard.filter(|&guard| self.facts(guard).compares_clocks)
            && self.named_channels(channel).into_iter().any(|channel| self.network.channels[channel].is_urgent)
        {
            let error = unsupported("clock guards on urgent channels", self.network.code.span(guard));
            return Err(error.with_label(self.network.code.span(channel), "this is urgent").into());
        }
        Ok(())
    }

    fn declare_edge(
        &mut self,
        edge: &tree::Edge,
        branch: Option<&tree::Edge>,
        source: LocalLocationId,
        target: LocalLocationId,
    ) -> u32 {
        let [source, target] = [source, target].map(|id| self.network.location(id).declaration);
        *self.declared.entry((edge.span, branch.map(|branch| branch.span))).or_insert_with(|| {
            let binders = edge.labels.select.iter().chain(branch.into_iter().flat_map(|branch| &branch.labels.select));
            let loop_variables: Arc<[String]> = binders.map(|binder| binder.name.text.to_string()).collect();
            let (guard, weight) = (span_of(&edge.labels.guard), None);
            let of_branch = branch.into_iter().flat_map(|branch| [&branch.labels.guard, &branch.labels.updates]);
            let updates = [&edge.labels.updates].into_iter().chain(of_branch).filter_map(|it| span_of(it)).collect();
            self.declarations.edges.push(EdgeDeclaration {
                span: edge.span,
                arrow: edge.span,
                source,
                target,
                guard,
                weight,
                updates,
                loop_variables,
            });
            self.declarations.edges.len() as u32 - 1
        })
    }

    /// An edge and a branch make one move. But where Min takes the edge in a game, the branch is still Max's choice: she
    /// then moves to a committed location without changing anything, and he does all the rest.
    fn branch_out(&mut self, written: &tree::Edge, mut stem: Edge, (point, branches): &Branches) -> Evaluated<()> {
        let is_conditional = |branch: &Edge| branch.guard.is_some() || branch.synchronisation.is_some();
        let is_game =
            self.task.formula.is_some_and(|(formula, _)| matches!(formula.kind, Kind::Control | Kind::Fastest));
        if is_game && stem.owner == Player::Min {
            if stem.synchronisation.is_some() || branches.iter().any(|(_, rest)| is_conditional(rest)) {
                let feature =
                    "controllable edges to a branch point that synchronise, or whose branches can be disabled";
                return Err(unsupported(feature, written.span).into());
            }
            let declaration = self.declare_location(point);
            let copies =
                self.branchings.iter().rev().take_while(|&&it| {
                    self.network.location(it).automaton == self.network.location(stem.source).automaton
                });
            let name = format!("{}#{}", name_of(point), copies.count() + 1);
            self.size += self.branchings.len() / 64;
            let target = self.add_location(name.into(), Urgency::Committed, declaration);
            self.branchings.push(target);
            let declaration = self.declare_edge(written, None, stem.source, target);
            self.network.edges.push(Edge { target, declaration, updates: SmallVec::new(), ..stem.clone() });
            (stem.source, stem.guard, stem.owner) = (target, None, Player::Max);
        }
        for (branch, rest) in branches {
            // It would be open whether they see the edge's updates.
            let reads = |id| self.network.code.constant(id).is_none() || self.facts(id).compares_clocks;
            let is_ambiguous = rest.guard.into_iter().chain(rest.synchronisation.map(|it| it.channel)).any(reads)
                && !stem.updates.is_empty();
            if is_ambiguous || (stem.synchronisation.is_some() && rest.synchronisation.is_some()) {
                return Err(unsupported(
                    "branches that test or synchronise after an edge that updates or synchronises",
                    branch.span,
                )
                .into());
            }
            let guard = match (stem.guard, rest.guard) {
                (Some(one), Some(other)) => Some(self.all(vec![one, other], self.network.code.span(one))),
                (one, other) => one.or(other),
            };
            let synchronisation = stem.synchronisation.or(rest.synchronisation);
            synchronisation.map_or(Ok(()), |it| self.require_untimed_if_urgent(it.channel, guard))?;
            let declaration = self.declare_edge(written, Some(branch), stem.source, rest.target);
            self.network.edges.push(Edge {
                target: rest.target,
                guard,
                synchronisation,
                updates: stem.updates.iter().chain(&rest.updates).copied().collect(),
                declaration,
                indices: [&stem.indices[..], &rest.indices].concat().into(),
                ..stem.clone()
            });
            self.size += 2;
        }
        self.limit(None, written.span)
    }
}
