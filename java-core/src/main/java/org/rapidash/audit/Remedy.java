package org.rapidash.audit;

import java.util.ArrayList;
import java.util.List;

/** A value that is suggested for a cell, and what the rules on its column would then say. */
final class Remedy {
  /** A value that the cell misspells is so much likelier to be the one that was meant. */
  private static final double TYPO_ODDS = 20;

  /** A formula that gives one of a column's few values has not done so by luck. */
  private static final double FEW_VALUES_ODDS = 5;

  private static final int FEW_VALUES = 50;

  final Value value;
  double certainty;
  boolean isSolved;

  /** The rules that would complain. */
  final List<Testimony> objections = new ArrayList<>();

  private double approval = 1;
  private double doubt = 1;

  Remedy(Value value) {
    this.value = value;
  }

  void hear(Testimony rule, Testimony.Opinion opinion) {
    approval /= opinion.luck();
    doubt *= 1 + opinion.odds() / Diagnosis.slipRate(rule) / (opinion.odds() < 1 ? 20 : 1);
    if (opinion.odds() >= 1) {
      objections.add(rule);
    }
  }

  /** How much likelier the row is with this value than with one that no rule has tested. */
  double fit(Domain domain, int own) {
    double prior =
        isSolved
            ? domain.plausibility(value)
                * (!value.isNew() && domain.feature.size() <= FEW_VALUES ? FEW_VALUES_ODDS : 1)
            : domain.share(value.code());
    double fit = prior * approval / doubt;
    return domain.misspells(own, value)
        ? TYPO_ODDS * Math.max(fit, objections.isEmpty() ? 1 : 0)
        : fit;
  }
}
