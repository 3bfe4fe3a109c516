package org.rapidash.spark;

import static java.util.stream.Collectors.toSet;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;
import java.util.function.Predicate;
import org.rapidash.Internals;
import org.rapidash.LearnOptions;
import org.rapidash.RuleSet;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Tolerance;
import org.rapidash.discover.propose.Referee;
import org.rapidash.learn.Learner;
import org.rapidash.learn.Learnt;
import org.rapidash.protocol.Request;

/**
 * Learns from a uniform sample in the driver, and keeps what the cluster upholds.
 *
 * <p>One pass counts the exceptions of all row rules. Where the sample has missed some, such as a
 * rare value of a list, a few of those rows join it and the rules are fitted once more. A rule on
 * two rows must hold exactly, since the cluster picks no suspects.
 */
final class ClusterLearner {
  /** A refuted rule makes way for those that it had displaced, and each round costs shuffles. */
  private static final int MOST_ROUNDS = 4;

  /** Stands for the uncounted exceptions of a violated rule on two rows. */
  private static final long TOO_MANY = Long.MAX_VALUE;

  private final Source source;
  private final LearnOptions options;
  private final long mostExceptions;
  private final DoubleConsumer progress;
  private final ClusterVerifier verifier;
  private final KnownRows known;
  private final Map<Constraint, Long> exceptions = new HashMap<>();
  private Learner learner;

  /** Draws the sample. */
  ClusterLearner(Source source, Request request, DoubleConsumer progress) {
    this.source = source;
    this.progress = progress;
    options = request.learnOptions(progress);
    long rows = source.rows();
    mostExceptions =
        request.has("tolerance") ? Tolerance.allowedRows(request.real("tolerance"), rows) : rows;
    verifier = new ClusterVerifier(source, Internals.nullMode(request.nulls()));
    known = new KnownRows(source.fields());
    known.add(source.sample());
    learner = newLearner();
  }

  /** False if it was cancelled before the end. */
  boolean run() {
    try {
      learner.run(share -> progress.accept(0.4 * share));
      if (!source.fitsSample() && addsSurprisingRows()) {
        Learner refitted = newLearner();
        refitted.run(share -> progress.accept(0.5 + 0.2 * share));
        learner = refitted;
      }
      for (int round = 1; round <= MOST_ROUNDS; round++) {
        withdrawRefuted();
        progress.accept(0.7 + 0.3 * (round - 1) / MOST_ROUNDS);
        verifyOpenRules();
      }
      return true;
    } catch (CancellationException stopped) {
      return false;
    }
  }

  /** Those that the whole table has upheld so far, with its counts. */
  RuleSet rules() {
    List<Referee.Upheld> upheld =
        learner.rules().stream()
            .filter(each -> counted(each) != null && !isRefuted(each))
            .map(each -> new Referee.Upheld(each.proposal(), counted(each)))
            .toList();
    List<Learnt> rules = learner.rules(upheld, source.rows());
    return Internals.learnt(rules.stream().map(ClusterLearner::checkable).toList(), options);
  }

  private Learner newLearner() {
    return Internals.learner(known.rows().table(), options, source.cluster().execution());
  }

  /** Adds exceptions of the row rules that fare worse on the table than the sample foretold. */
  private boolean addsSurprisingRows() {
    Map<Constraint, Answer> answers = verifier.countRows(open(Constraint::isRowRule), true);
    answers.forEach((rule, answer) -> exceptions.put(rule, answer.total()));
    int before = known.rows().size();
    for (Learnt each : learner.rules()) {
      Answer answer = answers.get(ruleOf(each));
      if (answer != null && (each.exceptions() == 0 || isRefuted(each))) {
        known.add(answer.pairs());
      }
    }
    return known.rows().size() > before;
  }

  private void withdrawRefuted() {
    while (true) {
      Set<Constraint> refuted =
          learner.rules().stream()
              .filter(this::isRefuted)
              .map(ClusterLearner::ruleOf)
              .collect(toSet());
      if (refuted.isEmpty()) {
        return;
      }
      learner.withdraw(refuted);
    }
  }

  private void verifyOpenRules() {
    verifier
        .countRows(open(Constraint::isRowRule), false)
        .forEach((rule, answer) -> exceptions.put(rule, answer.total()));
    List<Constraint> onPairs = open(rule -> !rule.isRowRule());
    Set<Constraint> violated = verifier.witnesses(onPairs, List.of()).keySet();
    onPairs.forEach(rule -> exceptions.put(rule, violated.contains(rule) ? TOO_MANY : 0));
  }

  private List<Constraint> open(Predicate<Constraint> isWanted) {
    return learner.rules().stream()
        .filter(each -> counted(each) == null)
        .map(ClusterLearner::ruleOf)
        .filter(isWanted)
        .toList();
  }

  /** The rule's exceptions in the whole table, or null while they are not known. */
  private Long counted(Learnt learnt) {
    if (!ruleOf(learnt).isRowRule() && learnt.exceptions() > 0) {
      return TOO_MANY;
    }
    return source.fitsSample() ? (Long) learnt.exceptions() : exceptions.get(ruleOf(learnt));
  }

  private boolean isRefuted(Learnt learnt) {
    long tolerated = (long) (learnt.proposal().tolerated() * source.rows());
    Long count = counted(learnt);
    return count != null && count > Math.min(tolerated, mostExceptions);
  }

  /** Spark checks a rule on two rows only without a tolerance. */
  private static Learnt checkable(Learnt learnt) {
    return ruleOf(learnt).isRowRule()
        ? learnt
        : new Learnt(learnt.proposal(), 0, learnt.expected(), 0, learnt.evidence());
  }

  private static Constraint ruleOf(Learnt learnt) {
    return learnt.proposal().rule();
  }
}
