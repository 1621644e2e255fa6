//! Second opinions: the same trait on inari and on MPFR, neither of which the default build links.

mod inari;
mod mpfr;

pub(crate) use self::inari::Inari;
pub(crate) use self::mpfr::Mpfr;
