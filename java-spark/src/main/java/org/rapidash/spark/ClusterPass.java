package org.rapidash.spark;

import java.util.List;

/** One way through the whole table, for a batch of rules. */
interface ClusterPass {
  /** An answer for each rule. The Spark job ends as soon as all are settled. */
  List<Answer> ask(Question question);

  /** How many rows take part in a violation of the only rule. It follows a listing. */
  long rowsInViolations();
}
