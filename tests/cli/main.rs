//! Tests of the real binary, with a module for each topic. They share one executable to keep linking short.

mod answers;
mod classes;
mod explain;
mod files;
mod fmt;
mod graph;
mod language;
mod limits;
mod lsp;
mod manual;
mod modelling;
mod networks;
mod output;
mod play;
mod released;
mod schedules;
mod strategy;
mod support;
mod tutorial;
mod unbounded;
mod unfold;
mod uppaal;
mod usage;
mod values;
