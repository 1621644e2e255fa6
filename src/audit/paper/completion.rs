//! Sections 3.4 and 4.2 and Appendices C.4 and C.6: from `E` or `J` to the moment matrix `K`.

use super::findings::{Findings, Hypothesis, above, below, largest, least};
use super::resolvent::Symmetric;
use crate::arith::{Enclosure, Wide};

/// The moment matrix at `t = 1`, and what the paper proves of it from `beta` and `kappa` alone.
pub(super) struct Completion {
    pub kernel: Symmetric,
    pub hypothesis: Hypothesis,
    /// `K` is `(beta, d)`-admissible.
    pub beta: Wide,
    pub d: Wide,
    /// Bounds the size of the logarithm of the determinant.
    pub log_determinant: Wide,
}

/// `scalable` says that `E` exists, and `nonnegative` that `P + E` has no negative entry.
pub(super) fn matching(
    centred: &Symmetric,
    scalable: &Hypothesis,
    nonnegative: &Hypothesis,
    findings: &mut Findings,
) -> Completion {
    let (n, norm) = (centred.order(), centred.norm());
    findings.parameter(
        "beta",
        "n max |E|, for the scaled matrix less its mean",
        n * centred.largest_entry(),
    );
    findings.parameter("kappa", "1 - |E|, in the spectral norm", Wide::ONE - norm);
    let hypothesis = scalable
        .clone()
        .and(&Hypothesis::positive("kappa", Wide::ONE - Wide::spanning(norm, above(norm))));
    findings.cover("Theorem 3.1", "centred perturbations", &nonnegative.clone().and(&hypothesis));

    // The paper lets `r_0` be anywhere between the norm and 1.
    let (beta, rho) = (above(n * centred.largest_entry()), above(norm));
    let r_0 = (Wide::ONE + rho).scaled(-1).upper();
    let (q_0, r_1) = (rho / r_0, Wide::ONE.scaled(1) - r_0);
    let d = (Wide::ONE - q_0) / (Wide::ONE + q_0);
    let second_order = (beta / r_0).square() / (Wide::ONE - q_0);
    let (kernel_beta, log_determinant) = (beta / r_0 + second_order, second_order.scaled(-1));
    if hypothesis == Hypothesis::Met {
        findings.parameter("r_0", "chosen as 1 - kappa/2; r_1 is 1 + kappa/2", r_0);
    }

    let arguments = [Wide::ONE / r_1, Wide::ONE / r_0, Wide::ONE];
    let kernels = arguments.map(|t| centred.resolvent(t, t));
    let margin =
        least(kernels.iter().flat_map(|kernel| kernel.spectrum(|k| Wide::ONE - k.scaled(1))));
    let entry = largest(kernels.iter().map(Symmetric::largest_entry));
    let determinant = largest(arguments.map(|t| centred.log_determinant(t).abs()));
    findings
        .at("Lemma 3.18", &hypothesis)
        .at_least("lambda_min(I - 2K_t) >= (1-q_0)/(1+q_0)", margin, d)
        .at_most("max |K_t| <= beta'/n", entry, kernel_beta / n)
        .at_most("|ln det(I+tE)| <= beta^2/(2r_0^2(1-q_0))", determinant, log_determinant);

    let trace: Wide = centred.spectrum(|e| e.abs()).sum();
    let tilted = -centred.spectrum(|e| (-e.abs() / r_0).log1p()).sum::<Wide>();
    findings
        .at("Appendix C.4", &hypothesis)
        .at_most("|E|_F <= beta", centred.spectrum(|e| e.square()).sum::<Wide>().abs().sqrt(), beta)
        .at_most("tr |E| <= beta sqrt(n)", trace, beta * n.sqrt())
        .at_most("-ln det(I-|E|/r_0) <= tr |E|/(r_0-|E|)", tilted, trace / (r_0 - norm));
    let [.., kernel] = kernels;
    Completion { kernel, hypothesis, beta: kernel_beta, d, log_determinant }
}

/// `couplings` has a zero diagonal.
pub(super) fn ising(couplings: &Symmetric, findings: &mut Findings) -> Completion {
    let n = couplings.order();
    let (beta, kappa) =
        (n * couplings.largest_entry(), least(couplings.spectrum(|j| Wide::ONE - j)));
    findings.parameter("beta", "n max |J|", beta);
    findings.parameter("kappa", "1 - lambda_max(J)", kappa);
    let hypothesis = Hypothesis::positive("kappa", kappa);
    findings.cover("Theorem 1.2", "diffuse zero-field Ising model", &hypothesis);

    let (beta, kappa) = (above(beta), below(kappa));
    let (kernel_beta, d) = (beta + beta.square() / kappa, Wide::ONE / (Wide::ONE + beta));
    let log_determinant = beta.square() / kappa.scaled(1);
    let kernel = couplings.resolvent(Wide::ONE, -Wide::ONE);
    let negative = largest(kernel.spectrum(|k| (-k).max(Wide::ZERO)));
    findings
        .at("Lemma 4.3", &hypothesis)
        .at_most("max |K| <= (beta + beta^2/kappa)/n", kernel.largest_entry(), kernel_beta / n)
        .at_most("lambda_max(K_-) <= beta/(1 + beta)", negative, beta * d)
        .at_most(
            "|ln det(I - J)| <= beta^2/(2 kappa)",
            couplings.log_determinant(-Wide::ONE).abs(),
            log_determinant,
        );
    Completion { kernel, hypothesis, beta: kernel_beta, d, log_determinant }
}
