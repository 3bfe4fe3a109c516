package org.rapidash.spark;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.rapidash.constraint.Nulls;
import org.rapidash.constraint.Rule;
import org.rapidash.support.Execution;
import org.rapidash.table.Table;
import org.rapidash.verify.plan.Plan;

/** Rules that share a pass over the table, as they travel to the executors. */
record Batch(List<String> texts, List<Field> fields, Nulls nulls) implements Serializable {
  Rule rule(int index) {
    return Rule.parse(texts.get(index));
  }

  List<Tally> tallies(Question question) {
    return texts.stream().map(text -> new Tally(question, fields)).toList();
  }

  /** A rule's plan on one thread, since Spark gives each task one core. */
  Plan plan(Table table, Rule rule) {
    TaskContext task = TaskContext.get();
    if (task != null && task.isInterrupted()) {
      throw new TaskKilledException();
    }
    return Plan.of(table, rule, nulls, new Execution(1));
  }
}
