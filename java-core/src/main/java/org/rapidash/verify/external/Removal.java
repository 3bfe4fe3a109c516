package org.rapidash.verify.external;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.IntPredicate;
import org.rapidash.constraint.Join;
import org.rapidash.support.Bitmap;
import org.rapidash.table.Relation;
import org.rapidash.verify.Suspects;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.CountKernel;
import org.rapidash.verify.solve.MatchingKernel;

/**
 * Picks the suspects of a table that does not fit in memory, with the promises of {@link Suspects}.
 *
 * <p>Usually the rows in violations fit, and no others matter. Else each closed block is mended on
 * its own. The open ones go to {@link SortedRemoval} where the rule has an exact method. Any other
 * rule takes three passes: a maximal matching, the matched rows that conflict with an unmatched
 * one, and the conflicts among the rest.
 */
final class Removal {
  private final Inquiry inquiry;
  private final Marks removed;

  /** {@code removed} has the rows that must go in any case, and gets the others. */
  Removal(Inquiry inquiry, Marks removed) {
    this.inquiry = inquiry;
    this.removed = removed;
  }

  /** For rows that have no partner outside the meeting. */
  void mend(Meeting meeting) {
    remove(meeting, id -> !removed.has(id));
  }

  private void remove(Meeting meeting, IntPredicate among) {
    removed.addAll(meeting.idsOf(Suspects.of(meeting.among(among), Long.MAX_VALUE).orElseThrow()));
  }

  void mend(Relation table, Blocks blocks, Marks blamed) {
    if (blamed.count() <= 2L * inquiry.blockRows()) {
      RowBuffer rows = new RowBuffer(table, inquiry.rule());
      rows.add(table, 0, blamed.first(Long.MAX_VALUE));
      mend(new Meeting(inquiry.serial().plan(rows.table()), rows.ids, true));
      return;
    }
    blocks.forEachClosed(inquiry, this::mend);
    Optional<List<Join>> links = SortedRemoval.linksOf(inquiry, table);
    if (links.isPresent()) {
      try (SortedRemoval sorted = new SortedRemoval(inquiry, links.get())) {
        blocks.forEachOpen(
            inquiry, meeting -> sorted.add(meeting, id -> blamed.has(id) && !removed.has(id)));
        sorted.remove(removed);
      }
      return;
    }
    try (Marks matched = new Marks(table.rows(), inquiry.budget())) {
      IntPredicate isKept = id -> !matched.has(id) && !removed.has(id);
      IntPredicate isDoubtful = id -> matched.has(id) && !removed.has(id);
      blocks.visitOpen(inquiry.serial(), new Matching(matched, isKept));
      blocks.visitOpen(inquiry, new Convicting(matched, isKept));
      blocks.visitOpen(inquiry.serial(), new Settling(isDoubtful));
    }
  }

  private static Set<Visitor.Members> newSet() {
    return Collections.newSetFromMap(new WeakHashMap<>());
  }

  private static int[] idsWhere(Visitor.Members members, IntPredicate test) {
    return Arrays.stream(members.ids()).filter(test).toArray();
  }

  private static final class Matching implements Visitor {
    private final Marks matched;
    private final IntPredicate isFree;
    private final Set<Members> spent = newSet();

    Matching(Marks matched, IntPredicate isFree) {
      this.matched = matched;
      this.isFree = isFree;
    }

    @Override
    public void meet(Meeting meeting) {
      Plan free = meeting.among(isFree);
      matched.addAll(meeting.idsOf(MatchingKernel.match(free, Long.MAX_VALUE).orElseThrow()));
    }

    @Override
    public void allViolate(Members s, Members t) {
      if (!spent.contains(s) && !spent.contains(t)) {
        int[] sIds = idsWhere(s, isFree);
        int[] tIds = idsWhere(t, isFree);
        int pairs = Math.min(sIds.length, tIds.length);
        matched.addAll(Arrays.stream(sIds, 0, pairs));
        matched.addAll(Arrays.stream(tIds, 0, pairs));
        spent.add(sIds.length == pairs ? s : t);
      }
    }
  }

  /** Removes the matched rows that conflict with a kept one. */
  private final class Convicting implements Visitor {
    private final Marks matched;
    private final IntPredicate isKept;
    private final Map<Members, Boolean> hasKept = new WeakHashMap<>();
    private final Set<Members> convicted = newSet();

    Convicting(Marks matched, IntPredicate isKept) {
      this.matched = matched;
      this.isKept = isKept;
    }

    @Override
    public void meet(Meeting meeting) {
      Bitmap suspects = meeting.rowsWhere(matched::has);
      Bitmap kept = meeting.rowsWhere(isKept);
      removed.addAll(meeting.idsCounted(CountKernel.asS(meeting.plan().restrict(suspects, kept))));
      removed.addAll(meeting.idsCounted(CountKernel.asT(meeting.plan().restrict(kept, suspects))));
    }

    @Override
    public void allViolate(Members s, Members t) {
      convict(s, t);
      convict(t, s);
    }

    private void convict(Members accused, Members others) {
      if (hasKept.computeIfAbsent(others, rows -> idsWhere(rows, isKept).length > 0)
          && convicted.add(accused)) {
        removed.addAll(Arrays.stream(accused.ids()));
      }
    }
  }

  /** Mends the conflicts among the matched rows that are left. */
  private final class Settling implements Visitor {
    private final IntPredicate isDoubtful;
    private final Set<Members> settled = newSet();

    Settling(IntPredicate isDoubtful) {
      this.isDoubtful = isDoubtful;
    }

    @Override
    public void meet(Meeting meeting) {
      remove(meeting, isDoubtful);
    }

    @Override
    public void allViolate(Members s, Members t) {
      if (!settled.contains(s) && !settled.contains(t)) {
        int[] sIds = idsWhere(s, isDoubtful);
        int[] tIds = idsWhere(t, isDoubtful);
        boolean fewerS = sIds.length <= tIds.length;
        removed.addAll(Arrays.stream(fewerS ? sIds : tIds));
        settled.add(fewerS ? s : t);
      }
    }
  }
}
