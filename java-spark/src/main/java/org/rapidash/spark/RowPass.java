package org.rapidash.spark;

import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.table.Relation;

/** Judges row rules where the rows lie, with no shuffle. */
record RowPass(Source source, RuleBatch batch) implements ClusterPass {
  @Override
  public List<Answer> ask(Question question) {
    RuleBatch sent = batch;
    List<Answer> answers = batch.answers(question);
    source
        .cluster()
        .forEach(
            source.chunks(batch.fields()).mapPartitions(chunks -> scan(chunks, sent, question)),
            part -> IntStream.range(0, part.size()).forEach(i -> answers.get(i).add(part.get(i))),
            () -> answers.stream().allMatch(Answer::isSettled));
    return answers;
  }

  @Override
  public long rowsInViolations() {
    return ask(Question.COUNT).get(0).total();
  }

  private static Iterator<List<Answer>> scan(
      Iterator<Rows> chunks, RuleBatch batch, Question question) {
    List<Answer> answers = batch.answers(question);
    while (!answers.stream().allMatch(Answer::isSettled) && chunks.hasNext()) {
      Rows rows = question.arrange(chunks.next());
      Relation table = rows.table();
      for (int i = 0; i < answers.size(); i++) {
        Constraint rule = batch.rule(i);
        question.ask(rows, rule, batch.plan(table, rule), answers.get(i));
      }
    }
    return List.of(answers).iterator();
  }
}
