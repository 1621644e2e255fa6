mod resolvent;
mod rule;
mod subsets;
