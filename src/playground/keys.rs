//! What ties a play or a witness to the parts of the drawing.
//!
//! A query adds edges, so the network that is drawn and the one that is played may number them differently. Keys name
//! the same thing in both.

use crate::model::{LocalEdgeId, LocalLocationId, Network};

pub fn location_key(network: &Network, id: LocalLocationId) -> String {
    network.location_name(id).to_string()
}

/// The instances of an edge that share an arrow share a key.
pub fn edge_key(network: &Network, id: LocalEdgeId) -> String {
    let (edge, place) = (network.edge(id), network.edge_declaration(id).span.start);
    format!("{} {} {place}", network.location_name(edge.source), network.location(edge.target).name)
}
