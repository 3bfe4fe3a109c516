package org.rapidash.audit;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleConsumer;
import org.rapidash.constraint.CommonRules;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;
import org.rapidash.discover.group.Singles;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.propose.Referee;
import org.rapidash.discover.sample.Sample;
import org.rapidash.learn.Learner;
import org.rapidash.learn.Learnt;
import org.rapidash.learn.LooseDependencies;
import org.rapidash.table.Relation;
import org.rapidash.verify.Verifier;

/**
 * Learns the rules to audit a table by from the table itself, and how far to believe each.
 *
 * <p>Dependencies come first, since they show through the heaviest dirt and tell how much there is.
 * The other searches are then that much more lenient.
 */
final class OwnStandard {
  /** A table that is audited is expected to be a little dirtier than one that is learnt from. */
  private static final double LEAST_DIRT = 0.015;

  /** More leniency than this would let every tendency in. */
  private static final double MOST_DIRT = 0.04;

  /** Odds that a row which breaks a rule of some sort is wrong. */
  private static final double BY_DESIGN = 30;

  private static final double BY_LOOK = 6;
  private static final double BY_HABIT = 1.5;
  private static final double DOUBTED = 0.1;

  private static final int STANDING_ROWS = 4;
  private static final Set<Proposal.Form> LIMITS =
      Set.of(Proposal.Form.CONDITION, Proposal.Form.COMPARISON, Proposal.Form.OFFSET);

  /** A dependency that fewer rows would break by chance is believed that much less. */
  private static final double AMPLE_EVIDENCE = 400;

  /** A column that lacks more of its values is likely to lack them for a reason. */
  private static final double USUAL_GAPS = 0.003;

  private final Sample sample;
  private final List<Learnt> learnt = new ArrayList<>();
  private final List<Credibility> credibilities = new ArrayList<>();
  private final Set<Constraint> known = new HashSet<>();
  private Optional<String> reporter = Optional.empty();

  OwnStandard(Sample sample) {
    this.sample = sample;
  }

  List<Learnt> learnt() {
    return learnt;
  }

  Standard standard() {
    List<Constraint> rules = learnt.stream().map(each -> each.proposal().rule()).toList();
    return new Standard(rules, credibilities, reporter, false);
  }

  void learn(DoubleConsumer progress) {
    if (sample.rows() < 2) {
      return;
    }
    if (sample.isOfCopies()) {
      addKeyOfWholeRows();
    }
    Singles groups = new Singles(sample, NullMode.SKIP);
    LooseDependencies loose = new LooseDependencies(groups);
    reporter = loose.reporter();
    loose.best().forEach(this::addLoose);
    double dirt = Math.max(LEAST_DIRT, Math.min(MOST_DIRT, loose.dirt()));
    Learner learner = new Learner(groups, Leniency.of(dirt));
    try {
      learner.run(progress);
    } finally {
      learner
          .rules()
          .forEach(
              each ->
                  add(
                      each,
                      new Credibility(
                          odds(each, loose.dirt()),
                          each.proposal().form() == Proposal.Form.DEPENDENCY)));
    }
    for (int index = 0; index < learnt.size(); index++) {
      if (hasStandingException(learnt.get(index))) {
        credibilities.set(index, new Credibility(DOUBTED, false));
      }
    }
  }

  private void addKeyOfWholeRows() {
    List<String> filled =
        sample.names().stream()
            .filter(name -> !sample.table().column(name).hasMissing(sample.execution()))
            .limit(Constraint.MAX_PREDICATES)
            .toList();
    if (!filled.isEmpty()) {
      measure(
          new Proposal(CommonRules.unique(filled), Proposal.Form.KEY, 1, 1, 1),
          new Credibility(BY_DESIGN, false));
    }
  }

  private void addLoose(LooseDependencies.Loose loose) {
    double expected = loose.support() * (1 - sample.feature(loose.subject()).collisionChance());
    double evidence = Math.min(1, expected * sample.table().rows() / AMPLE_EVIDENCE);
    double odds = loose.exceptionsRecur() ? BY_HABIT : BY_DESIGN * evidence;
    // Along a quantity, exceptions that the sample missed are likely to be a blurred boundary.
    double tolerated =
        sample.feature(loose.given()).isQuantity() ? 2 * (loose.dirt() + 4.0 / sample.rows()) : 1;
    measure(
        new Proposal(loose.rule(), Proposal.Form.DEPENDENCY, loose.support(), expected, tolerated),
        new Credibility(odds, loose.exceptionsRecur()));
    // Where it took a second column, the rule without that would accuse good rows.
    known.add(CommonRules.determines(List.of(loose.given()), loose.subject()));
    if (loose.gapsAreSlips() && !loose.exceptionsRecur()) {
      Predicate filled = new Predicate.IsNull(new Operand.Cell(Side.S, loose.subject()), true);
      measure(
          new Proposal(Constraint.stating(filled), Proposal.Form.COLUMN, 1, 0, 1),
          new Credibility(BY_DESIGN, false));
    }
  }

  private void measure(Proposal proposal, Credibility credibility) {
    if (!known.contains(proposal.rule())) {
      int exceptions = suspects(sample.table(), proposal.rule()).length;
      int rows = sample.table().rows();
      if (exceptions <= proposal.tolerated() * rows) {
        add(Learnt.of(new Referee.Upheld(proposal, exceptions), rows, false, 1), credibility);
      }
    }
  }

  private void add(Learnt rule, Credibility credibility) {
    if (known.add(rule.proposal().rule())) {
      learnt.add(rule);
      credibilities.add(credibility);
    }
  }

  /** What a program computes is believed. What the world mostly does is, if exceptions are rare. */
  private double odds(Learnt rule, double dirt) {
    return switch (rule.proposal().form()) {
      case FORMULA, KEY, EXCLUSION -> BY_DESIGN;
      case BAND -> Math.min(BY_DESIGN, (0.03 + 2 * dirt) * rule.expected() / rule.exceptions());
      case COLUMN ->
          rule.proposal().rule().predicates().get(0) instanceof Predicate.IsNull
              ? Math.min(
                  BY_LOOK,
                  (3 + (USUAL_GAPS + dirt) * sample.table().rows()) / (rule.exceptions() + 1))
              : BY_LOOK;
      default -> {
        double ratio = (rule.exceptions() + 1) / rule.expected();
        yield Math.min(BY_LOOK, (0.005 + 2 * dirt) / ratio);
      }
    };
  }

  /** Slips in a quantity differ. Rows that all break a rule with the same one mean it. */
  private boolean hasStandingException(Learnt learnt) {
    Constraint rule = learnt.proposal().rule();
    if (!LIMITS.contains(learnt.proposal().form())
        || learnt.exceptions() < STANDING_ROWS
        || rule.columns().stream()
            .map(sample::feature)
            .noneMatch(feature -> feature.isQuantity() && feature.collisionChance() < 0.05)) {
      return false;
    }
    int[] rows = suspects(sample.table(), rule);
    int distinct =
        rows.length
            - suspects(sample.table().take(rows), CommonRules.unique(rule.columns())).length;
    return distinct <= Math.min(STANDING_ROWS, rows.length / STANDING_ROWS);
  }

  private int[] suspects(Relation table, Constraint rule) {
    return new Verifier(table, NullMode.SKIP, sample.execution()).suspects(rule);
  }
}
