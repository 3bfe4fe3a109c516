package org.rapidash.verify.screen;

import java.util.List;
import java.util.OptionalLong;
import java.util.function.ToLongFunction;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * Counts the violations of a common kind of rule in streaming passes, as a {@link Screen} proves
 * it. Counts are exact. Most of these suit only a rule that nearly holds, and give up on another.
 */
public interface StreamingCount {
  /** Up to this share of the rows, counting among them costs less than a pass over all. */
  int SUBSET_SHARE = 8;

  /** {@code among} counts the violations among some rows, ascending, by other means. */
  OptionalLong count(ToLongFunction<int[]> among);

  static OptionalLong run(Plan plan, ToLongFunction<int[]> among) {
    boolean triesWords = true;
    while (true) {
      try {
        StreamingCount count = of(plan, triesWords);
        return count == null ? OptionalLong.empty() : count.count(among);
      } catch (DenseKey.Stray stray) {
        stray.measure(plan.execution());
      } catch (Values.LongText text) {
        triesWords = false;
      }
    }
  }

  /** The one for a plan, or null if none fits. */
  static StreamingCount of(Plan plan, boolean triesWords) {
    List<Link> links = plan.links();
    long inequalities = links.stream().filter(Link::isInequality).count();
    if (links.isEmpty()) {
      return plan.isMirrored() && !plan.equalities().isEmpty() ? new DuplicateCount(plan) : null;
    }
    if (links.size() > 2) {
      return null;
    }
    if (inequalities == 0) {
      return plan.isMirrored() && plan.linksAreOneColumn()
          ? DependencyCount.of(plan, triesWords)
          : null;
    }
    if (inequalities == 2) {
      return SweepCount.of(plan);
    }
    return links.size() == 1 ? ProbeScreen.of(plan) : null;
  }

  /** The most rows to hand over for counting by other means. */
  static int mostRows(Plan plan) {
    return plan.rows() / plan.execution().threshold(SUBSET_SHARE);
  }
}
