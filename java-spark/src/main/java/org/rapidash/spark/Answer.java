package org.rapidash.spark;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.rapidash.support.Failure;

/** The answer to a question so far: a number of violations, and the first of them. */
final class Answer implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Question question;
  private long total;

  /** Row s, then row t, of each violation. */
  private Rows pairs;

  Answer(Question question, List<Field> fields) {
    this.question = question;
    pairs = new Rows(fields);
  }

  /** Exact, unless only a witness was asked for. */
  long total() {
    return total;
  }

  /** Whether further violations would add nothing that was asked for. */
  boolean isSettled() {
    return question.kind() == Question.Kind.WITNESS && total > 0;
  }

  void count(long violations) {
    if (violations > Long.MAX_VALUE - total) {
      throw Failure.limit("The rule has 2^63 violations or more. Count on a part of the table.");
    }
    total += violations;
  }

  void add(Rows rows, int[] s, int[] t) {
    for (int i = 0; i < s.length; i++) {
      pairs.add(rows, s[i]);
      pairs.add(rows, t[i]);
    }
    trimIfLong();
  }

  void add(Answer other) {
    count(other.total);
    pairs.addAll(other.pairs);
    trimIfLong();
  }

  /** The first violations in the question's order, with s and t in turn. */
  Rows pairs() {
    Comparator<Integer> order = pairs.order(question.order());
    IntStream rows =
        IntStream.range(0, pairs.size() / 2)
            .mapToObj(pair -> 2 * pair)
            .sorted(order.thenComparing(s -> s + 1, order))
            .limit(question.limit())
            .flatMapToInt(s -> IntStream.of(s, s + 1));
    return pairs.take(rows, pairs.fields());
  }

  private void trimIfLong() {
    if (pairs.size() / 4 > question.limit()) {
      pairs = pairs();
    }
  }
}
