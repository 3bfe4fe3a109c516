package org.rapidash.spark;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.verify.plan.Plan;

/** Rules that share a pass over the table, as they travel to the executors. */
record RuleBatch(List<String> texts, List<Field> fields, NullMode nulls) implements Serializable {
  Constraint rule(int index) {
    return RuleParser.parse(texts.get(index));
  }

  List<Answer> answers(Question question) {
    return texts.stream().map(text -> new Answer(question, fields)).toList();
  }

  /** A rule's plan on one thread, since Spark gives each task one core. */
  Plan plan(Relation table, Constraint rule) {
    TaskContext task = TaskContext.get();
    if (task != null && task.isInterrupted()) {
      throw new TaskKilledException();
    }
    return Plan.of(table, rule, nulls, new Execution(1));
  }
}
