package org.rapidash;

import java.util.List;
import java.util.concurrent.CancellationException;
import org.rapidash.learn.Learner;
import org.rapidash.learn.Learnt;
import org.rapidash.rulefile.RuleFile;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.verify.external.Footprint;

/** Runs the {@link Learner} for a caller, within the time limit. */
final class Learning {
  private Learning() {}

  static RuleSet learn(Relation data, List<String> allColumns, LearnOptions options) {
    List<String> columns = options.columns == null ? allColumns : options.columns;
    return Footprint.withRoom("learn", data, columns, () -> run(data, allColumns, options));
  }

  private static RuleSet run(Relation data, List<String> allColumns, LearnOptions options) {
    Execution execution =
        DiscoveryOptions.limited(Execution.interruptible(options.threads), options.timeLimit);
    Learner learner = learner(data, allColumns, options, execution);
    if (endsInTime(() -> learner.run(options.progress))) {
      options.progress.accept(1);
    }
    return ruleSet(learner.rules(), options.nulls).withMinRows(1);
  }

  static Learner learner(
      Relation data, List<String> allColumns, LearnOptions options, Execution execution) {
    return new Learner(
        data,
        options.columns == null ? allColumns : options.columns,
        options.nulls.internal(),
        options.maxPredicates,
        options.tolerance,
        execution);
  }

  /** False if the time limit has stopped the work. An interrupt is passed on. */
  static boolean endsInTime(Runnable work) {
    try {
      work.run();
      return true;
    } catch (CancellationException stopped) {
      if (Thread.currentThread().isInterrupted()) {
        throw stopped;
      }
      return false;
    }
  }

  static RuleSet ruleSet(List<Learnt> learnt, Nulls nulls) {
    return RuleSet.of(learnt.stream().map(Learning::rule).toList(), nulls, 0);
  }

  private static Rule rule(Learnt learnt) {
    Double tolerance = learnt.tolerance() > 0 ? learnt.tolerance() : null;
    return new Rule(
        new RuleFile.Entry(
            learnt.proposal().rule(),
            true,
            learnt.expected(),
            learnt.exceptions(),
            null,
            tolerance,
            learnt.evidence()));
  }
}
