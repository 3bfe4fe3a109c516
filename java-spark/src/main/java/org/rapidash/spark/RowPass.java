package org.rapidash.spark;

import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.table.Relation;

/** Judges row rules where the rows lie, with no shuffle. */
record RowPass(Source source, Batch batch) implements Pass {
  @Override
  public List<Tally> ask(Question question) {
    Batch sent = batch;
    List<Tally> tallies = batch.tallies(question);
    source
        .cluster()
        .forEach(
            source.chunks(batch.fields()).mapPartitions(chunks -> scan(chunks, sent, question)),
            part -> IntStream.range(0, part.size()).forEach(i -> tallies.get(i).add(part.get(i))),
            () -> tallies.stream().allMatch(Tally::isSettled));
    return tallies;
  }

  @Override
  public long rowsInViolations() {
    return ask(Question.COUNT).get(0).total();
  }

  private static Iterator<List<Tally>> scan(Iterator<Rows> chunks, Batch batch, Question question) {
    List<Tally> tallies = batch.tallies(question);
    while (!tallies.stream().allMatch(Tally::isSettled) && chunks.hasNext()) {
      Rows rows = question.arrange(chunks.next());
      Relation table = rows.table();
      for (int i = 0; i < tallies.size(); i++) {
        Constraint rule = batch.rule(i);
        question.ask(rows, rule, batch.plan(table, rule), tallies.get(i));
      }
    }
    return List.of(tallies).iterator();
  }
}
