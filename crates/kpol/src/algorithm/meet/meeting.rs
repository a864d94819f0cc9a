//! What all units of one piece share, whatever the type of its keys.

use super::cut::Layout;
use super::equal::Buffers;
use super::half::Recipe;
use super::hash::Hasher;
use super::key::in_multiples;
use super::structure::Structure;
use crate::Sign;
use crate::algorithm::contract::Job;
use crate::algorithm::task::{Piece, restricted};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::{Factor, Goal, Outcomes};
use std::sync::Mutex;

/// One piece of a task, ready to be met.
pub(super) struct Meeting<'a> {
    pub(super) job: Job<'a>,
    pub(super) layout: Layout,
    pub(super) recipes: [Recipe; 2],
    pub(super) outcomes: Outcomes,
    /// The factors that no half can settle alone.
    pub(super) across: Vec<Factor>,
    /// The polynomial in the two keys as they are scaled, if the structure is composite.
    pub(super) outer: Option<Polynomial>,
    /// Whether zeros are sought among the pairs of one half with itself, and whether `across` then rules
    /// out every pair of a tuple with itself.
    pub(super) has_twins: bool,
    pub(super) excludes_diagonal: bool,
    pub(super) hasher: Hasher,
    /// Memory that units hand on to one another.
    pub(super) spare: Mutex<Vec<Buffers>>,
}

impl<'a> Meeting<'a> {
    pub(super) fn new(job: &Job<'a>, piece: &Piece, layout: Layout) -> Meeting<'a> {
        let Job { task, cutting, options, .. } = job;
        let Layout { sides, structure, scaled, .. } = &layout;
        let (within, across) = piece.conditions(sides);
        let recipes = [0, 1].map(|side| Recipe {
            variables: sides[side].clone(),
            sets: sides[side].iter().map(|&v| task.sets[v].clone()).collect(),
            conditions: restricted(Some(Sign::Zero), &within[side], &sides[side]),
            is_lean: layout.is_lean,
            word_bytes: layout.word_bytes,
            columns: layout.columns[side],
            key: structure.key(side).to_vec(),
            scaled: scaled.keys[side].clone(),
            multipliers: scaled.multipliers[side].clone(),
        });
        let outer = match structure {
            Structure::Composite(_, outer) => {
                Some(in_multiples(outer, &vec![scaled.factor.clone(); 2]))
            }
            _ => None,
        };
        let has_twins = matches!(structure, Structure::Sum(_))
            && task.goal != Goal::CountSigns
            && layout.pairs() == 1
            && recipes[0].is_twin_of(&recipes[1]);
        let twin =
            |v: usize| sides[1].iter().position(|&own| own == v).map_or(v, |at| sides[0][at]);
        let excludes_diagonal = has_twins
            && across.iter().any(|factor| {
                factor.outcomes.of(Sign::Zero).is_none()
                    && factor.polynomial.renamed(task.sets.len(), twin).is_zero()
            });
        Meeting {
            job: *job,
            has_twins,
            excludes_diagonal,
            recipes,
            outcomes: piece.outcomes,
            across,
            outer,
            hasher: Hasher::new(&task.sets, cutting.seed, kpol_support::simd::level(options.simd)),
            spare: Mutex::default(),
            layout,
        }
    }
}
