package org.rapidash.discover;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;

/** Runs a search to its end, and checks that each rule comes within its own level. */
final class Searches implements Search.Listener {
  private final List<Found> found = new ArrayList<>();
  private int levelsDone;

  static List<Found> run(Relation table, SearchOptions options, Execution execution) {
    Searches listener = new Searches();
    new Search(table, options, execution).run(listener);
    return listener.found;
  }

  @Override
  public void found(Found rule) {
    assertTrue(rule.rule().predicates().size() == levelsDone + 1, rule.rule()::toString);
    found.add(rule);
  }

  @Override
  public void levelDone(int level) {
    levelsDone = level;
  }

  @Override
  public void progress(int level, double share) {
    assertTrue(level == levelsDone + 1 && share >= 0 && share <= 1 + 1e-9, level + " " + share);
  }
}
