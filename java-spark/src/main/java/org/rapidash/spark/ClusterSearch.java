package org.rapidash.spark;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.discover.Found;
import org.rapidash.discover.Search;
import org.rapidash.discover.SearchOptions;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;

/**
 * Discovery on the whole frame, by a search on a few of its rows in the driver.
 *
 * <p>A rule that holds on the table holds on those rows. So if the cluster confirms all the most
 * general rules of those rows, they are the table's. A level's rules are held back until it has. If
 * one fails, its witnesses join the rows, and the search starts again.
 */
final class ClusterSearch implements Search.Listener {
  private final Source source;
  private final SearchOptions options;
  private final Search.Listener reader;
  private final Execution execution;
  private final ClusterVerifier verifier;
  private final Rows known;
  private final Set<Long> knownIds = new HashSet<>();
  private final Set<Constraint> confirmed = new HashSet<>();
  private final Set<Constraint> refuted = new HashSet<>();
  private final Set<Constraint> given = new HashSet<>();
  private final List<Found> pending = new ArrayList<>();
  private int levelsDone;

  /** Ends a search whose rows have proved too few. */
  private static final class Refuted extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient Set<Long> ids;

    Refuted(Set<Long> ids) {
      this.ids = ids;
    }
  }

  private ClusterSearch(Source source, SearchOptions options, Search.Listener reader) {
    this.source = source;
    this.options = options;
    this.reader = reader;
    execution = source.cluster().execution();
    verifier = new ClusterVerifier(source, options.nulls());
    known = new Rows(source.fields());
  }

  static void run(Source source, SearchOptions options, Search.Listener reader) {
    if (source.fitsSample()) {
      new Search(source.sample().table(), options, source.cluster().execution()).run(reader);
    } else {
      new ClusterSearch(source, options, reader).run();
    }
  }

  private void run() {
    learn(source.sample());
    if (known.size() < 2) {
      learn(source.firstRows(2));
    }
    SearchOptions withoutRowRules =
        new SearchOptions(
            options.columns(),
            options.maxPredicates(),
            options.unordered(),
            /* crossColumn= */ false,
            /* rowRules= */ false,
            /* rowOrder= */ false,
            options.nulls(),
            /* tolerance= */ 0);
    while (true) {
      try {
        pending.clear();
        new Search(known.table(), withoutRowRules, execution).run(this);
        return;
      } catch (Refuted failed) {
        learn(source.fetch(failed.ids));
      }
    }
  }

  private void learn(Rows rows) {
    for (int row = 0; row < rows.size(); row++) {
      if (knownIds.add(rows.id(row))) {
        known.add(rows, row);
      }
    }
  }

  @Override
  public void found(Found rule) {
    if (!given.contains(rule.rule())) {
      pending.add(rule);
    }
  }

  @Override
  public void levelDone(int level) {
    confirm(pending.stream().map(Found::rule).filter(rule -> !confirmed.contains(rule)).toList());
    for (Found found : pending) {
      given.add(found.rule());
      reader.found(found);
    }
    pending.clear();
    if (levelsDone == 0 && options.rowRules()) {
      new ClusterRowRules(source, verifier, options, known.table()).find().forEach(reader::found);
    }
    if (level > levelsDone) {
      levelsDone = level;
      reader.levelDone(level);
    }
  }

  @Override
  public void progress(int level, double share) {
    if (level > levelsDone) {
      // The rest of a level is the cluster's work.
      reader.progress(level, share / 2);
    }
  }

  private void confirm(List<Constraint> rules) {
    if (rules.stream().anyMatch(refuted::contains)) {
      throw Failure.data(
          "The DataFrame gave different rows when it was read again. Call checkpoint() or"
              + " localCheckpoint() on it first.");
    }
    Map<Constraint, Rows> witnesses = verifier.witnesses(rules);
    rules.forEach(rule -> (witnesses.containsKey(rule) ? refuted : confirmed).add(rule));
    if (!witnesses.isEmpty()) {
      Set<Long> ids = new HashSet<>();
      for (Rows rows : witnesses.values()) {
        IntStream.range(0, rows.size()).forEach(row -> ids.add(rows.id(row)));
      }
      throw new Refuted(ids);
    }
  }
}
