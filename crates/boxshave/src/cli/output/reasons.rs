//! Why a box is undecided, and what to do about it, in plain words.

use crate::Reason;

/// The likely cause, and advice.
pub fn explained(reason: Reason) -> [&'static str; 2] {
    match reason {
        Reason::Singular => [
            "Singular: the equations are flat or tangent here, as at a multiple root or a near miss.",
            "If it is a multiple root, solve for a zero of the derivative to pin it down.",
        ],
        Reason::Undefined => [
            "Undefined: an expression has a pole or a jump here, or stops being defined.",
            "If this place is of no interest, leave it out of the domains.",
        ],
        Reason::Edge => [
            "On an edge: a root lies within rounding of a bound, an inequality or another alternative.",
            "Move that edge a little, and the root will be proved or ruled out.",
        ],
        Reason::Far => [
            "Far out: the search could not decide what happens toward infinity.",
            "Give the variables finite bounds to have all of that range searched.",
        ],
        Reason::Continuum => [
            "A continuum: these boxes follow a curve, a surface or the rim of a region.",
            "See it with --plot, refine it with --eps, or add an equation to single out points.",
        ],
        Reason::Overdetermined => [
            "Overdetermined: there are more equations than unknowns, and all hold here to within rounding.",
            "Drop the equations that follow from the others, and the root can be proved.",
        ],
        Reason::Imprecise => [
            "Imprecise: an interval constant, rounding or overflow leaves even single points undecided.",
            "Narrow the constants, or rewrite the terms that are huge.",
        ],
        Reason::Opaque => [
            "Opaque: a function here has no known derivative, so no root can be proved to be the only one.",
            "If the function is your own, give it the clauses `continuous` and `derivative`.",
        ],
        Reason::Overestimated => [
            "Overestimated: points here are no solutions, but interval evaluation is too loose to rule out whole boxes.",
            "Rewrite the equations so that variables repeat less, or try a finer --eps.",
        ],
        _ => [
            "Unchecked: no proof by interval Newton was tried.",
            "Proofs need a strategy that relaxes no constraint, and no --no-proofs.",
        ],
    }
}
