//! What is proposed, and where it would connect.

use super::amount::{Request, rates, request_in};
use crate::analysis::flows::{Load, LoadPoint, LoadReader, PlacedLoad};
use crate::analysis::network::{Access, End};
use crate::analysis::study::Study;
use crate::input::Layer;
use crate::model::geometry::{Coord, distance};
use crate::model::units::Length;
use crate::results::lookup::node_called;

use crate::settings::fields::{ID, load as field};
use crate::{Error, Result};

/// A site farther than this from every manhole has the wrong coordinates.
const FARTHEST_SITE: Length = Length::metres(5000.0);

#[derive(Debug, Clone)]
pub struct Proposal {
    pub name: String,
    pub load: Load,
    pub node: usize,
    /// What the connection is called.
    pub manhole: String,
    /// From the site to the manhole, where the site was given as a place.
    pub distance: Option<Length>,
    pub is_approved: bool,
    /// Its name is an id from its table, and not the number of its row.
    pub has_id: bool,
    pub request: Request,
}

impl Proposal {
    /// A load at the manhole with that id.
    pub fn at(study: &Study, id: &str, load: Load) -> Result<Self> {
        let cure = "give an id from manholes.csv, or the site's place with --lonlat";
        let (node, manhole) = node_called(study, id, End::Upstream, cure)?;
        Ok(Self::unnamed(load, node, manhole, None))
    }

    fn unnamed(load: Load, node: usize, manhole: String, distance: Option<Length>) -> Self {
        let (name, request) = Default::default();
        Self { name, load, node, manhole, distance, is_approved: false, has_id: false, request }
    }

    pub(super) fn entry(&self) -> PlacedLoad {
        PlacedLoad { place: LoadPoint::Node(self.node), load: self.load }
    }

    /// Whether both are the same flow at the same place.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let (own, theirs) = (self.load.average, other.load.average);
        self.node == other.node && (own - theirs).abs() <= own * 1e-6
    }
}

/// The nearest manholes that a gravity main leaves, each as a proposal of `load`.
pub fn connections_near(
    study: &Study,
    site: Coord,
    count: usize,
    load: Load,
) -> Result<Vec<Proposal>> {
    let network = &study.network;
    let graph = &network.graph;
    let outlet = |node: usize| {
        let mut pipes = graph.drains(node).map(|it| &network.sewers.pipes[graph.links[it].pipe()]);
        pipes.find(|pipe| pipe.is_gravity_main())
    };
    let nodes = graph.nodes.iter().enumerate();
    let open = nodes.filter(|(_, node)| matches!(node.access, Access::Structure | Access::Assumed));
    let mut near: Vec<_> = open
        .filter_map(|(number, node)| Some((Length::metres(distance(node.at?, site)), number)))
        .filter(|(away, _)| *away <= FARTHEST_SITE)
        .filter_map(|(away, number)| Some((away, number, outlet(number)?)))
        .collect();
    near.sort_by(|a, b| a.0.in_metres().total_cmp(&b.0.in_metres()));
    if near.is_empty() {
        let error =
            Error::new(format!("no manhole is within {} of the site", study.show(FARTHEST_SITE)));
        return Err(error.with_cure(
            "check its coordinates: longitude comes first, and is negative in the Americas",
        ));
    }
    let proposal = |(away, node, outlet): (Length, usize, &crate::analysis::network::Pipe)| {
        let id = network.node_id(node).or(network.end_id(outlet, End::Upstream));
        let manhole = id.map_or_else(|| format!("the top of {}", outlet.id), str::to_owned);
        Proposal::unnamed(load, node, manhole, Some(away))
    };
    Ok(near.into_iter().take(count.max(1)).map(proposal).collect())
}

/// The rows of a table or a layer of developments: the approved ones, and then the rest in order.
pub fn read_proposals(study: &Study, layer: &Layer) -> Result<Vec<Proposal>> {
    let reader = ProposalReader::new(study, layer)?;
    let mut proposals = (0..layer.len()).map(|row| reader.read(row)).collect::<Result<Vec<_>>>()?;
    if proposals.is_empty() {
        return Err(Error::new(format!("{}: there are no proposals in it", layer.name)));
    }
    proposals.sort_by_key(|proposal| !proposal.is_approved);
    Ok(proposals)
}

pub(super) struct ProposalReader<'a> {
    study: &'a Study,
    layer: &'a Layer,
    loads: LoadReader<'a>,
}

impl<'a> ProposalReader<'a> {
    pub fn new(study: &'a Study, layer: &'a Layer) -> Result<Self> {
        let Study { network, model, settings, .. } = study;
        let loads = LoadReader::new(network, &model.basis, rates(study)?, &settings.loads, layer);
        Ok(Self { study, layer, loads })
    }

    /// An error names the file and the proposal.
    pub fn read(&self, row: usize) -> Result<Proposal> {
        let (layer, name) = (self.layer, self.layer.id(row).into_string());
        let placed = self.placed(row).map_err(|error| {
            let placed = Error::new(format!("{}: proposal {name}: {}", layer.name, error.cause()));
            error.cure().into_iter().fold(placed, Error::with_cure)
        })?;
        Ok(Proposal {
            name,
            is_approved: layer.column(field::APPROVED).flag(row) == Some(true),
            has_id: layer.column(ID).text(row).is_some(),
            request: request_in(self.study, layer, row),
            ..placed
        })
    }

    fn placed(&self, row: usize) -> Result<Proposal> {
        let (study, layer) = (self.study, self.layer);
        if let Some(suspect) = layer.suspects_of(row).first() {
            let (column, text) = (&suspect.column, &suspect.text);
            let error = Error::new(format!("column {column} holds `{text}`, which cannot be used"));
            return Err(error.with_cure("correct it, or empty it"));
        }
        let no_amount = || {
            Error::new("it gives no amount").with_cure("fill in dwellings, population, average_flow, or a land_use that is defined and an area")
        };
        let load = self.loads.unbuilt_load(row).ok_or_else(no_amount)?;
        match (layer.column(field::NODE).text(row), layer.shapes.get(row).centre()) {
            (Some(id), _) => Proposal::at(study, id, load),
            (None, Some(site)) => {
                connections_near(study, site, 1, load).map(|mut near| near.remove(0))
            }
            (None, None) => Err(Error::new("it has no place")
                .with_cure("give the id of its manhole in a column named node")),
        }
    }
}
