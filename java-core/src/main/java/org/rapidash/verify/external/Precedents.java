package org.rapidash.verify.external;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.support.IntList;
import org.rapidash.table.Column;
import org.rapidash.table.Concatenation;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;
import org.rapidash.verify.solve.Listing;

/**
 * The new rows, after a bounded number of the old rows that matter to them.
 *
 * @param table the old rows, oldest first, and then all the new ones. It has the new rows' columns,
 *     which are missing in the old rows where those lack them or hold another kind of value.
 * @param positions the negative position of each old row
 */
@SuppressWarnings("ArrayRecordComponent")
public record Precedents(Relation table, int[] positions) {
  /** Half the limit goes to rows that violate a rule, and the rest to rows that share a group. */
  public static Precedents of(Checker checker, List<Constraint> rules, int limit) {
    History history = checker.history().orElseThrow();
    List<Crossing> crossings = new ArrayList<>();
    for (Constraint rule : rules) {
      if (!rule.isRowRule()) {
        Failure.unlessRuleMisfits(() -> checker.crossing(rule)).ifPresent(crossings::add);
      }
    }
    Set<Integer> ids = new TreeSet<>();
    for (int i = 0; i < crossings.size(); i++) {
      int share = (limit - ids.size()) / (crossings.size() - i);
      int end = ids.size() + share;
      addPartners(crossings.get(i), share / 2, ids);
      if (crossings.get(i).inquiry().joins().stream().anyMatch(Join::isEquality)) {
        addRelatives(crossings.get(i), end, ids);
      }
    }
    int[] rows = ids.stream().mapToInt(id -> history.old().rows() + id).toArray();
    return new Precedents(
        history.own().with(rows.length + history.own().rows(), name -> joined(history, name, rows)),
        ids.stream().mapToInt(history::position).toArray());
  }

  /** Up to so many old rows at random, and then the new ones. Both must have the columns. */
  public static Relation sample(History history, List<String> columns, int limit) {
    for (String name : columns) {
      // Else a rule that the column is empty would be learnt, and every new row would break it.
      if (!history.old().has(name) || !history.old().column(name).type().isSearchable()) {
        throw Failure.constraint(
            "the old rows (against) have no column '"
                + name
                + "' to learn from. Name the columns that both tables have.");
      }
    }
    int[] rows = Sampling.rows(history.old().rows(), limit);
    return history
        .own()
        .with(rows.length + history.own().rows(), name -> joined(history, name, rows));
  }

  private static void addPartners(Crossing crossing, int limit, Set<Integer> ids) {
    Findings findings = Findings.listing(crossing.inquiry(), limit);
    crossing.visit(findings, share -> {});
    Listing listed = findings.listing(id -> id);
    for (int i = 0; i < listed.s.length; i++) {
      ids.add(Math.min(listed.s[i], listed.t[i]));
    }
  }

  /** The latest rows first, and equally many for each group, until there are {@code end} ids. */
  private static void addRelatives(Crossing crossing, int end, Set<Integer> ids) {
    int batches = Execution.tasks(crossing.recent().rows(), crossing.batchRows());
    int room = (end - ids.size()) / Math.max(1, batches);
    crossing.forEachBatch(
        share -> {},
        () -> ids.size() >= end,
        (batch, index, progress) -> {
          int quota = Math.max(1, room / Math.max(1, index.groups()));
          int[] taken = new int[index.groups()];
          for (int slice = crossing.slices() - 1; slice >= 0 && ids.size() < end; slice--) {
            crossing.inquiry().execution().check();
            IntList found = new IntList();
            index.forEachRelative(
                crossing.slice(slice),
                (row, group) -> {
                  if (taken[group] < quota) {
                    found.add(row);
                    found.add(group);
                  }
                });
            for (int i = found.size() - 2; i >= 0 && ids.size() < end; i -= 2) {
              int group = found.get(i + 1);
              if (taken[group] < quota && ids.add(crossing.firstId(slice) + found.get(i))) {
                taken[group]++;
              }
            }
          }
        });
  }

  private static Column joined(History history, String name, int[] rows) {
    Column own = history.own().column(name);
    List<Column> parts =
        Failure.unlessRuleMisfits(
                () -> List.of(history.old().column(name).take(rows), history.recent().column(name)))
            .orElseGet(() -> List.of(own.allMissing(rows.length), own));
    return Concatenation.of("column '" + name + "'", parts);
  }
}
