package org.rapidash.verify.screen;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleConsumer;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * A streaming pass that proves a common kind of rule without building a partition.
 *
 * <p>A screen errs on one side only. If it clears the table, the rule holds. Otherwise it names a
 * few rows that very likely hold a violation, and a kernel decides.
 */
public interface Screen {
  Screening scan();

  /**
   * Runs the plan's screen. Where later rules will share the columns, {@code prefersCodes} makes it
   * encode them.
   */
  static Screening run(Plan plan, boolean prefersCodes) {
    return run(plan, !prefersCodes, (mayHash, triesWords) -> of(plan, mayHash, triesWords));
  }

  /** Runs a key's or a dependency's screen, if it needs no codes and at most so many bytes. */
  static Screening runWithin(Plan plan, long bytes, DoubleConsumer progress) {
    boolean readsInput =
        plan.isMirrored()
            && plan.linksAreOneColumn()
            && plan.equalities().stream().allMatch(column -> Values.ignoresMissing(plan, column))
            && plan.links().stream().allMatch(link -> Values.canReadKeys(plan, link.operands()));
    List<Link> links = plan.links();
    long inequalities = links.stream().filter(Link::isInequality).count();
    if (!readsInput || links.size() > 2 || inequalities == 2) {
      return Screening.Plain.UNSCREENED;
    }
    return links.stream().allMatch(Link::acceptsTies)
        ? run(plan, true, (mayHash, triesWords) -> DuplicateScreen.within(plan, bytes, progress))
        : run(plan, true, (mayHash, triesWords) -> DependencyScreen.within(plan, mayHash, bytes));
  }

  private static Screening run(
      Plan plan, boolean sparesCodes, BiFunction<Boolean, Boolean, Screen> choose) {
    boolean mayHash = sparesCodes;
    boolean triesWords = sparesCodes;
    while (true) {
      try {
        Screen screen = choose.apply(mayHash, triesWords);
        return screen == null ? Screening.Plain.UNSCREENED : screen.scan();
      } catch (DenseKey.Stray stray) {
        stray.measure(plan.execution());
      } catch (FingerprintNumbers.Full full) {
        mayHash = false;
      } catch (Values.LongText text) {
        triesWords = false;
      }
    }
  }

  /** The screen for a plan, or null if none fits. */
  static Screen of(Plan plan, boolean mayHash, boolean triesWords) {
    List<Link> links = plan.links();
    int inequalities = 0;
    for (Link link : links) {
      inequalities += link.isInequality() ? 1 : 0;
    }
    boolean symmetric = plan.isMirrored() && plan.linksAreOneColumn();
    if (links.isEmpty() || (symmetric && links.size() == 1 && links.get(0).acceptsTies())) {
      return plan.isMirrored() && !plan.equalities().isEmpty() ? new DuplicateScreen(plan) : null;
    }
    if (links.size() == 2 && inequalities == 2) {
      Screen grid = symmetric ? GridScreen.of(plan) : null;
      return grid != null ? grid : SweepScreen.of(plan);
    }
    if (symmetric && links.size() <= 2) {
      return DependencyScreen.of(plan, mayHash, triesWords);
    }
    return links.size() == 1 && inequalities == 1 ? ProbeScreen.of(plan) : null;
  }
}
