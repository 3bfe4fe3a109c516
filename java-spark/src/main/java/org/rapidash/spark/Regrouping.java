package org.rapidash.spark;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.Partition;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import scala.Option;

/** Gives each task some of an RDD's partitions, with no shuffle. Several tasks may read one. */
record Regrouping(List<List<Integer>> groups) implements PartitionCoalescer, Serializable {
  static <R> JavaRDD<R> of(JavaRDD<R> parent, List<List<Integer>> groups) {
    Option<PartitionCoalescer> coalescer = Option.apply(new Regrouping(groups));
    return parent.rdd().coalesce(groups.size(), false, coalescer, null).toJavaRDD();
  }

  @Override
  public PartitionGroup[] coalesce(int count, RDD<?> parent) {
    Partition[] partitions = parent.partitions();
    PartitionGroup[] tasks = new PartitionGroup[groups.size()];
    for (int task = 0; task < tasks.length; task++) {
      tasks[task] = new PartitionGroup(Option.empty());
      for (int member : groups.get(task)) {
        tasks[task].partitions().addOne(partitions[member]);
      }
    }
    return tasks;
  }
}
