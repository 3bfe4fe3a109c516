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
import org.rapidash.discover.score.Population;

/**
 * Discovery on the whole frame, by a search on a few of its rows in the driver.
 *
 * <p>A rule that holds on the table holds on those rows. So if the cluster confirms all the most
 * general rules of those rows, they are the table's. A level's rules are held back until it has. If
 * one fails, its witnesses join the rows, and the search starts again.
 *
 * <p>A shuffle takes only its rules' columns, so whole witnesses are then fetched by their ids. If
 * a refuted rule comes back, the fetch gave other rows: the frame's order changes between readings.
 * From then on all columns travel with the shuffles, and nothing is fetched.
 */
final class ClusterSearch implements Search.Listener {
  private final Source source;
  private final SearchOptions options;
  private final Search.Listener reader;
  private final ClusterVerifier verifier;
  private final KnownRows known;
  private final Set<Constraint> confirmed = new HashSet<>();
  private final Set<Constraint> refuted = new HashSet<>();
  private final Set<Constraint> given = new HashSet<>();
  private final List<Found> pending = new ArrayList<>();
  private int levelsDone;
  private boolean keepsOrder = true;

  /** Ends a search whose rows have proved too few. */
  private static final class Refuted extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private ClusterSearch(Source source, SearchOptions options, Search.Listener reader) {
    this.source = source;
    this.options = options;
    this.reader = reader;
    verifier = new ClusterVerifier(source, options.nulls());
    known = new KnownRows(source.fields());
  }

  static void run(Source source, SearchOptions options, Search.Listener reader) {
    if (source.fitsSample()) {
      new Search(source.sample().table(), options, source.cluster().execution()).run(reader);
    } else if (options.extras().isEmpty()) {
      new ClusterSearch(source, options, reader).run();
    } else {
      ClusterExtras extras = new ClusterExtras(source, options, reader);
      new ClusterSearch(source, options.withoutExtras(), extras).run();
      extras.giveUpTo(options.maxPredicates());
    }
  }

  private void run() {
    known.add(source.sample());
    if (known.rows().size() < 2) {
      known.add(source.firstRows(2));
    }
    // Witnesses are odd rows, so row rules are scored without them.
    Population population = new Population(source.sample().table(), source.rows());
    while (true) {
      try {
        new Search(known.rows().table(), population, options, source.cluster().execution())
            .run(this);
        return;
      } catch (Refuted tooFewRows) {
        pending.clear();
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
    if (keepsOrder && rules.stream().anyMatch(refuted::contains)) {
      source.requireSameRows();
      keepsOrder = false;
    }
    Map<Constraint, Rows> witnesses =
        verifier.witnesses(rules, keepsOrder ? List.of() : source.names());
    rules.forEach(rule -> (witnesses.containsKey(rule) ? refuted : confirmed).add(rule));
    if (witnesses.isEmpty()) {
      return;
    }
    if (keepsOrder) {
      Set<Long> ids = new HashSet<>();
      for (Rows rows : witnesses.values()) {
        IntStream.range(0, rows.size()).forEach(row -> ids.add(rows.id(row)));
      }
      known.add(source.fetch(ids));
    } else {
      witnesses.values().forEach(known::add);
    }
    throw new Refuted();
  }
}
