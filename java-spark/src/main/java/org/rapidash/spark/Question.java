package org.rapidash.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.CountKernel;
import org.rapidash.verify.solve.ListKernel;
import org.rapidash.verify.solve.Listing;
import org.rapidash.verify.solve.WitnessKernel;

/**
 * What is asked about a rule.
 *
 * @param limit the most violations to bring back
 * @param order the columns that rank the rows of a listing
 */
record Question(Kind kind, long limit, List<String> order) implements Serializable {
  /** A search learns more from a few witnesses than from one. */
  static final Question WITNESS = new Question(Kind.WITNESS, 4, List.of());

  static final Question COUNT = new Question(Kind.COUNT, 0, List.of());

  enum Kind {
    WITNESS,
    COUNT,
    LIST
  }

  /** The kernels list by position, so a listing needs the rows in its order. */
  Rows arrange(Rows rows) {
    return kind == Kind.LIST ? rows.sorted(order) : rows;
  }

  /** Adds the violations that the plan allows among the rows. */
  void ask(Rows rows, Constraint rule, Plan plan, Answer answer) {
    if (rule.isRowRule()) {
      int[] found = plan.violatingRows().toArray();
      answer.count(found.length);
      int[] first = Arrays.copyOf(found, (int) Math.min(limit, found.length));
      answer.add(rows, first, first);
      return;
    }
    Pair witness = WitnessKernel.find(plan).orElse(null);
    if (witness == null) {
      return;
    }
    switch (kind) {
      case WITNESS -> {
        answer.count(1);
        answer.add(rows, new int[] {witness.s()}, new int[] {witness.t()});
      }
      case COUNT -> answer.count(CountKernel.count(plan));
      case LIST -> {
        Listing listing = ListKernel.list(plan, limit);
        answer.count(listing.total);
        answer.add(rows, listing.s, listing.t);
      }
    }
  }
}
