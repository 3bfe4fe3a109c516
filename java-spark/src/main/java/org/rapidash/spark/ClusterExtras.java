package org.rapidash.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.rapidash.constraint.Constraint;
import org.rapidash.discover.Found;
import org.rapidash.discover.SampledRules;
import org.rapidash.discover.Search;
import org.rapidash.discover.SearchOptions;
import org.rapidash.discover.sample.Sample;
import org.rapidash.discover.score.Score;

/**
 * Adds the formulas, conditions and column rules of a discovery to its levels.
 *
 * <p>They stay out of {@link ClusterSearch}, whose every restart would fit their constants anew.
 * Here they are fitted to the sample, and once more with the witnesses of those that fail.
 */
final class ClusterExtras implements Search.Listener {
  private final Search.Listener reader;
  private final List<Found> waiting;
  private int levelsDone;

  ClusterExtras(Source source, SearchOptions options, Search.Listener reader) {
    this.reader = reader;
    waiting = new ArrayList<>(confirmed(source, options));
  }

  private static List<Found> confirmed(Source source, SearchOptions options) {
    ClusterVerifier verifier = new ClusterVerifier(source, options.nulls());
    KnownRows known = new KnownRows(source.fields());
    known.add(source.sample());
    List<Found> first = fitted(source, known, options);
    List<Constraint> rowRules =
        first.stream().map(Found::rule).filter(Constraint::isRowRule).toList();
    verifier.countRows(rowRules, true).values().forEach(answer -> known.add(answer.pairs()));
    List<Found> found =
        known.rows().size() > source.sample().size() ? fitted(source, known, options) : first;
    Map<Constraint, Rows> violated =
        verifier.witnesses(found.stream().map(Found::rule).toList(), List.of());
    return found.stream().filter(each -> !violated.containsKey(each.rule())).toList();
  }

  /** With scores for the whole table. */
  private static List<Found> fitted(Source source, KnownRows known, SearchOptions options) {
    if (known.rows().size() < 2) {
      return List.of();
    }
    Sample sample =
        Sample.draw(
            known.rows().table(),
            options.columns(),
            options.unordered(),
            source.cluster().execution());
    double scale = (double) source.rows() / known.rows().size();
    List<Found> scaled = new ArrayList<>();
    for (Found each : SampledRules.find(sample, options)) {
      Score score = new Score(scale * each.score().expectedViolations(), each.score().meaningful());
      scaled.add(new Found(each.rule(), score, 0));
    }
    return scaled;
  }

  @Override
  public void found(Found rule) {
    waiting.removeIf(extra -> extra.rule().equals(rule.rule()));
    reader.found(rule);
  }

  /** The search skips the levels that it knows to be empty. */
  @Override
  public void levelDone(int level) {
    giveUpTo(level);
    if (levelsDone < level) {
      levelsDone = level;
      reader.levelDone(level);
    }
  }

  @Override
  public void progress(int level, double share) {
    reader.progress(level, share);
  }

  /** Ends one level after another, while any rules wait. */
  void giveUpTo(int level) {
    while (!waiting.isEmpty() && levelsDone < level) {
      levelsDone++;
      List<Found> due =
          waiting.stream().filter(each -> each.rule().predicates().size() == levelsDone).toList();
      waiting.removeAll(due);
      due.forEach(reader::found);
      reader.levelDone(levelsDone);
    }
  }
}
