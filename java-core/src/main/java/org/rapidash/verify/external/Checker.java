package org.rapidash.verify.external;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NeededValues;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.support.IntList;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Relation;
import org.rapidash.verify.Algorithm;
import org.rapidash.verify.Assessment;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.eval.Hits;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.screen.Screen;
import org.rapidash.verify.screen.Screening;
import org.rapidash.verify.solve.ListKernel;
import org.rapidash.verify.solve.Listing;

/**
 * Answers questions about rules within a {@link Budget}, and against a {@link History} if there is
 * one. A table that fits goes to the {@link Verifier} whole, and any other through {@link Blocks}.
 * One thread calls it.
 */
public final class Checker {
  /** The rows tried first for a witness, before anything is written. */
  private static final int FIRST_HEAD = 1 << 11;

  private static final int SECOND_HEAD_SHARE = 32;

  /** Of the progress. The rest is for the blocks, which follow if the screen has doubts. */
  private static final double SCREEN_SHARE = 0.3;

  private final Relation table;
  private final Optional<History> history;
  private final NullMode nulls;
  private final Execution execution;
  private final Budget budget;
  private final DoubleConsumer progress;

  /** {@code progress} is told the share of long work that is done, from any thread. */
  public Checker(
      Relation table,
      Optional<History> history,
      NullMode nulls,
      Execution execution,
      Budget budget,
      DoubleConsumer progress) {
    this.table = table;
    this.history = history;
    this.nulls = nulls;
    this.execution = execution;
    this.budget = budget;
    this.progress = progress;
  }

  public Optional<History> history() {
    return history;
  }

  /** One violation, unless the rule holds. Blocks and old rows always take the tuned kernels. */
  public Optional<Pair> witness(Constraint rule, Algorithm algorithm) {
    Relation rows = rowsFor(rule);
    Optional<Pair> witness;
    if (Footprint.fits(rows, rule, budget)) {
      witness = algorithm.witness(verifier(rows), rule);
    } else if (rule.isRowRule()) {
      witness = first(hits(rule, 1, true));
    } else {
      witness = witnessInBlocks(inquiry(rule), sliceable(rows));
    }
    if (witness.isPresent() || !crosses(rule)) {
      return witness;
    }
    Crossing crossing = crossing(rule);
    Findings findings = Findings.witness(crossing.inquiry());
    crossing.visit(findings, progress);
    return first(findings.listing(this::position));
  }

  private static Optional<Pair> first(Listing listed) {
    return listed.s.length == 0
        ? Optional.empty()
        : Optional.of(new Pair(listed.s[0], listed.t[0]));
  }

  private Optional<Pair> witnessInBlocks(Inquiry inquiry, Relation rows) {
    int second = Math.min(rows.rows() / SECOND_HEAD_SHARE, inquiry.blockRows());
    for (int head : new int[] {Math.min(second, execution.threshold(FIRST_HEAD)), second}) {
      Optional<Pair> witness = verifier(rows.slice(0, head)).witness(inquiry.rule());
      if (witness.isPresent()) {
        return witness;
      }
    }
    Screening screening = screen(inquiry.rule(), rows, progress);
    if (screening == Screening.Plain.CLEARED) {
      return Optional.empty();
    }
    if (screening instanceof Screening.Doubt doubt) {
      Optional<Pair> among = verifier(rows.take(doubt.rows())).witness(inquiry.rule());
      if (among.isPresent()) {
        return Optional.of(among.get().among(doubt.rows()));
      }
    }
    Findings findings = Findings.witness(inquiry);
    try (Blocks blocks = blocks(inquiry, rows, progress)) {
      blocks.visitAll(inquiry, findings);
    }
    return first(findings.listing(this::position));
  }

  /** A screen needs less memory than a kernel, and often none for each row. */
  private Screening screen(Constraint rule, Relation all, DoubleConsumer done) {
    // A view of its own lets go of the screen's bitmaps and codes before the blocks come.
    Relation rows = all.slice(0, all.rows());
    if (rows.rows() * Footprint.screenRowBytes(rows, rule) <= budget.bytes()) {
      return Screen.run(verifier(rows).plan(rule), false);
    }
    long left = budget.bytes() - Footprint.planBytes(rows, rule);
    return left >= budget.bytes() / 4
            && rule.analysis().joins().stream().allMatch(join -> join.ownColumn().isPresent())
        ? Screen.runWithin(verifier(rows).plan(rule), left, Inquiry.stage(done, 0, SCREEN_SHARE))
        : Screening.Plain.UNSCREENED;
  }

  private boolean isCleared(Constraint rule, Relation rows, DoubleConsumer done) {
    return screen(rule, sliceable(rows), done) == Screening.Plain.CLEARED;
  }

  private static Blocks blocks(Inquiry inquiry, Relation rows, DoubleConsumer done) {
    return Blocks.of(inquiry, rows, Inquiry.stage(done, SCREEN_SHARE, 1));
  }

  public long count(Constraint rule, Algorithm algorithm) {
    Relation rows = rowsFor(rule);
    return !crosses(rule) && Footprint.fits(rows, rule, budget)
        ? algorithm.count(verifier(rows), rule)
        : list(rule, 0).total;
  }

  /** The first {@code limit} violations, in the order of s and then t. */
  public Listing list(Constraint rule, long limit) {
    Relation rows = rowsFor(rule);
    if (!crosses(rule) && Footprint.fits(rows, rule, budget)) {
      return verifier(rows).list(rule, limit);
    }
    if (rule.isRowRule()) {
      return hits(rule, limit, false);
    }
    Inquiry inquiry = inquiry(rule);
    Findings findings = Findings.listing(inquiry, limit);
    DoubleConsumer rest = visitOld(rule, findings, progress);
    if (Footprint.fits(rows, rule, budget)) {
      findings.meet(whole(inquiry, rows));
    } else if (!isCleared(rule, rows, rest)) {
      try (Blocks blocks = blocks(inquiry, sliceable(rows), rest)) {
        blocks.visitAll(inquiry, findings);
      }
    }
    return findings.listing(this::position);
  }

  /**
   * As {@link Assessment#of}. Of the rows in violations, only new ones are counted or suspected.
   */
  public Function<Constraint, Assessment> assess(List<Constraint> rules, long sampleSize) {
    Relation own = history.isPresent() ? history.get().own() : table;
    List<Constraint> whole = new ArrayList<>();
    List<Constraint> sliced = new ArrayList<>();
    for (Constraint rule : rules) {
      if (rule.isRowRule()) {
        boolean fits =
            Failure.unlessRuleMisfits(() -> Footprint.fits(own, rule, budget)).orElse(true);
        (fits ? whole : sliced).add(rule);
      }
    }
    Function<Constraint, Assessment> inMemory = Assessment.of(verifier(own), whole, sampleSize);
    Map<Constraint, Hits> hits =
        sliced.isEmpty() ? Map.of() : passes(own).violations(sliced, listable(sampleSize), false);
    return rule -> {
      if (hits.containsKey(rule)) {
        return Assessment.of(hits.get(rule), sampleSize);
      }
      if (!crosses(rule) && Footprint.fits(own, rule, budget)) {
        return inMemory.apply(rule);
      }
      double place = rules.indexOf(rule);
      return assessInParts(
          rule,
          sampleSize,
          Inquiry.stage(progress, place / rules.size(), (place + 1) / rules.size()));
    };
  }

  /** Knows which of the rules' columns are complete without reading them. */
  public NeededValues neededValues(List<Constraint> rules) {
    Set<String> gappy = new HashSet<>();
    for (Constraint rule : rules) {
      for (String name : rule.columns()) {
        if (table.has(name)
            && Failure.unlessRuleMisfits(() -> table.column(name).mayHaveMissing()).orElse(false)) {
          gappy.add(name);
        }
      }
    }
    return new NeededValues(nulls, gappy);
  }

  private Assessment assessInParts(Constraint rule, long sampleSize, DoubleConsumer done) {
    Relation rows = rowsFor(rule);
    Inquiry inquiry = inquiry(rule);
    try (Marks blamed = new Marks(rows.rows(), budget);
        Marks removed = new Marks(rows.rows(), budget)) {
      Findings findings = Findings.blaming(inquiry, sampleSize, blamed);
      DoubleConsumer rest = visitOld(rule, findings, done);
      // An old row stays, so its partners must go.
      removed.addAll(blamed);
      long withOld = findings.total();
      Removal removal = new Removal(inquiry, removed);
      if (Footprint.fits(rows, rule, budget)) {
        Meeting all = whole(inquiry, rows);
        findings.meet(all);
        if (findings.total() > withOld) {
          removal.mend(all);
        }
      } else if (!isCleared(rule, rows, rest)) {
        try (Blocks blocks = blocks(inquiry, sliceable(rows), rest)) {
          blocks.visitAll(inquiry, findings);
          if (findings.total() > withOld) {
            removal.mend(blocks.like, blocks, blamed);
          }
        }
      }
      return new Assessment(
          blamed.count(),
          removed.count(),
          Arrays.stream(removed.first(sampleSize)).boxed().toList(),
          findings.listing(this::position));
    }
  }

  /** The new rows that violate a rule together with an old one. */
  public Bitmap conflicting(Constraint rule) {
    if (!crosses(rule)) {
      return new Bitmap(table.rows());
    }
    Crossing crossing = crossing(rule);
    try (Marks blamed = new Marks(table.rows(), budget)) {
      crossing.visit(Findings.blaming(crossing.inquiry(), 0, blamed), share -> {});
      return Bitmap.of(table.rows(), blamed.first(Long.MAX_VALUE));
    }
  }

  /** The runs that these rules may need, where the history is that of {@link RunStatistics}. */
  public int[] relevantRuns(List<Constraint> rules) {
    BitSet relevant = new BitSet();
    for (Constraint rule : rules) {
      if (crosses(rule)) {
        Optional<Crossing> bounds = Failure.unlessRuleMisfits(() -> crossing(rule));
        if (bounds.isEmpty()) {
          return IntList.range(history.orElseThrow().old().rows() / 2);
        }
        RunStatistics.addRelevant(
            bounds.get().inquiry(), bounds.get().old(), bounds.get().recent(), relevant);
      }
    }
    return relevant.stream().toArray();
  }

  private boolean crosses(Constraint rule) {
    return history.isPresent() && !rule.isRowRule();
  }

  /** Shows the pairs with an old row, if there are any, and returns the progress of the rest. */
  private DoubleConsumer visitOld(Constraint rule, Visitor visitor, DoubleConsumer done) {
    if (!crosses(rule)) {
      return done;
    }
    Crossing crossing = crossing(rule);
    double share = crossing.old().rows() / (crossing.old().rows() + 10.0 * table.rows() + 1);
    crossing.visit(visitor, Inquiry.stage(done, 0, share));
    return Inquiry.stage(done, share, 1);
  }

  Crossing crossing(Constraint rule) {
    Inquiry inquiry = inquiry(rule);
    return new Crossing(inquiry, sliceable(history.orElseThrow().old()), sliceable(rowsFor(rule)));
  }

  /** The table as the rule sees it. */
  private Relation rowsFor(Constraint rule) {
    if (crosses(rule)) {
      history.get().require(rule);
      return history.get().recent();
    }
    return history.isPresent() ? history.get().own() : table;
  }

  /** Fails with a message for users if the rule does not fit the table. */
  private Inquiry inquiry(Constraint rule) {
    Relation rows = sliceable(rowsFor(rule));
    verifier(rows.slice(0, Math.min(1, rows.rows()))).plan(rule);
    return crosses(rule)
        ? Inquiry.of(rule, nulls, execution, budget, rows, sliceable(history.get().old()))
        : Inquiry.of(rule, nulls, execution, budget, rows);
  }

  private Relation sliceable(Relation rows) {
    return rows.with(rows.rows(), name -> CategoryColumn.sliceable(rows.column(name), execution));
  }

  private static Meeting whole(Inquiry inquiry, Relation rows) {
    return new Meeting(inquiry.serial().plan(rows), IntList.range(rows.rows()), true);
  }

  private Listing hits(Constraint rule, long limit, boolean stopsAtFirst) {
    inquiry(rule);
    Hits hits =
        passes(rowsFor(rule)).violations(List.of(rule), listable(limit), stopsAtFirst).get(rule);
    return Assessment.of(hits, limit).sample();
  }

  private static int listable(long limit) {
    return (int) Math.min(limit, ListKernel.MAX_LISTED);
  }

  private RowRulePasses passes(Relation rows) {
    return new RowRulePasses(sliceable(rows), nulls, execution, budget);
  }

  private Verifier verifier(Relation rows) {
    return new Verifier(rows, nulls, execution);
  }

  private int position(int id) {
    return history.isPresent() ? history.get().position(id) : id;
  }
}
