package org.rapidash.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.rapidash.constraint.Constraint;
import org.rapidash.table.Relation;
import org.rapidash.verify.block.BlockPairs;
import org.rapidash.verify.block.BlockPairs.Violating;
import org.rapidash.verify.block.Blocking;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.CountKernel;
import scala.Tuple2;

/**
 * Judges rules on pairs of rows, with one shuffle into blocks.
 *
 * <p>A first job runs the kernels within each block, and summarises the blocks of split groups. The
 * summaries decide most pairs of those. A second job brings the remaining pairs together, reading
 * the same shuffle files again.
 */
final class BlockPass implements ClusterPass {
  /** Ids that agree but for this many low bits are counted in one bit set. */
  private static final int REGION_BITS = 16;

  /** A rule with s from the first block and t from the second, or else the reverse. */
  private record Trial(int rule, boolean reversed) implements Serializable {}

  /** One task: two blocks, or one with itself. */
  private record Meeting(int first, int second, boolean summarises, List<Trial> trials)
      implements Serializable {}

  /** An answer and, if asked for, a summary for each trial. */
  private record Outcome(Meeting meeting, List<Answer> answers, List<BlockSummary> summaries)
      implements Serializable {}

  private interface Work<R> extends Serializable {
    Iterator<R> run(Meeting meeting, Rows rows);
  }

  private final Cluster cluster;
  private final RuleBatch batch;
  private final Blocking blocking;
  private final JavaRDD<Tuple2<Integer, byte[]>> blocks;
  private final List<Meeting> violated = new ArrayList<>();

  BlockPass(Source source, RuleBatch batch, Shuffle shuffle) {
    this.cluster = source.cluster();
    this.batch = batch;
    blocking = shuffle.blocking();
    // An integer is its own hash, so each block is the partition of its number.
    blocks =
        source
            .chunks(batch.fields())
            .flatMapToPair(shuffle::distribute)
            .partitionBy(new HashPartitioner(blocking.blocks()))
            .rdd()
            .toJavaRDD();
  }

  @Override
  public List<Answer> ask(Question question) {
    violated.clear();
    List<Answer> answers = batch.answers(question);
    Map<Integer, List<BlockSummary>> summaries = new HashMap<>();
    hold(withinBlocks(), question, answers, summaries);
    if (!answers.stream().allMatch(Answer::isSettled)) {
      hold(betweenBlocks(question, answers, summaries), question, answers, new HashMap<>());
    }
    return answers;
  }

  @Override
  public long rowsInViolations() {
    RuleBatch sent = batch;
    int bins = blocking.blocks();
    return cluster.sum(
        JavaPairRDD.fromJavaRDD(run(violated, (meeting, rows) -> blamed(meeting, rows, sent, bins)))
            .partitionBy(new HashPartitioner(bins))
            .values()
            .mapPartitions(BlockPass::countDistinct));
  }

  private List<Meeting> withinBlocks() {
    List<Trial> all =
        IntStream.range(0, batch.texts().size()).mapToObj(i -> new Trial(i, false)).toList();
    BitSet split = new BitSet();
    blocking.splitGroups().forEach(group -> split.set(group.from(), group.to()));
    return IntStream.range(0, blocking.blocks())
        .mapToObj(block -> new Meeting(block, block, split.get(block), all))
        .toList();
  }

  /** The meetings that summaries cannot replace. Counts those that they can. */
  private List<Meeting> betweenBlocks(
      Question question, List<Answer> answers, Map<Integer, List<BlockSummary>> summaries) {
    Map<List<Integer>, List<Trial>> trials = new LinkedHashMap<>();
    for (Blocking.Group group : blocking.splitGroups()) {
      for (int rule = 0; rule < answers.size(); rule++) {
        List<BlockSummary> own = new ArrayList<>();
        for (int block = group.from(); block < group.to(); block++) {
          own.add(summaries.get(block).get(rule));
        }
        BlockPairs judge = BlockSummary.pairs(batch.rule(rule), own, cluster.execution());
        for (int s = 0; s < own.size() && !answers.get(rule).isSettled(); s++) {
          cluster.execution().check();
          for (int t = 0; t < own.size(); t++) {
            Violating violating = s == t ? Violating.NONE : judge.judge(s, t);
            if (violating == Violating.ALL && question.kind() == Question.Kind.COUNT) {
              answers.get(rule).count(judge.pairs(s, t));
            } else if (violating != Violating.NONE) {
              List<Integer> pair =
                  List.of(group.from() + Math.min(s, t), group.from() + Math.max(s, t));
              trials.computeIfAbsent(pair, key -> new ArrayList<>()).add(new Trial(rule, s > t));
            }
          }
        }
      }
    }
    List<Meeting> meetings = new ArrayList<>();
    trials.forEach((pair, due) -> meetings.add(new Meeting(pair.get(0), pair.get(1), false, due)));
    return meetings;
  }

  private void hold(
      List<Meeting> meetings,
      Question question,
      List<Answer> answers,
      Map<Integer, List<BlockSummary>> summaries) {
    if (meetings.isEmpty()) {
      return;
    }
    RuleBatch sent = batch;
    cluster.forEach(
        run(meetings, (meeting, rows) -> List.of(answer(meeting, rows, sent, question)).iterator()),
        outcome -> {
          Meeting meeting = outcome.meeting();
          summaries.put(meeting.first(), outcome.summaries());
          for (int i = 0; i < meeting.trials().size(); i++) {
            answers.get(meeting.trials().get(i).rule()).add(outcome.answers().get(i));
          }
          if (outcome.answers().stream().anyMatch(answer -> answer.total() > 0)) {
            violated.add(meeting);
          }
        },
        () -> answers.stream().allMatch(Answer::isSettled));
  }

  private <R> JavaRDD<R> run(List<Meeting> meetings, Work<R> work) {
    List<Meeting> tasks = List.copyOf(meetings);
    List<Field> fields = batch.fields();
    List<List<Integer>> read =
        tasks.stream().map(m -> Stream.of(m.first(), m.second()).distinct().toList()).toList();
    return Regrouping.of(blocks, read)
        .mapPartitionsWithIndex(
            (task, pieces) -> {
              Meeting meeting = tasks.get(task);
              Rows rows = new Rows(fields);
              pieces.forEachRemaining(
                  piece ->
                      rows.unpack(piece._2(), piece._1() == meeting.first() ? 0 : Rows.SECOND));
              return work.run(meeting, rows);
            },
            false);
  }

  private static Outcome answer(Meeting meeting, Rows arrived, RuleBatch batch, Question question) {
    Rows rows = question.arrange(arrived);
    Relation table = rows.table();
    Outcome outcome = new Outcome(meeting, new ArrayList<>(), new ArrayList<>());
    for (Trial trial : meeting.trials()) {
      Constraint rule = batch.rule(trial.rule());
      Plan plan = restrict(batch.plan(table, rule), rows, meeting, trial);
      Answer answer = new Answer(question, rows.fields());
      question.ask(rows, rule, plan, answer);
      outcome.answers().add(answer);
      if (meeting.summarises()) {
        outcome.summaries().add(BlockSummary.of(rows, rule, plan));
      }
    }
    return outcome;
  }

  private static Plan restrict(Plan plan, Rows rows, Meeting meeting, Trial trial) {
    int second = meeting.first() == meeting.second() ? 0 : Rows.SECOND;
    return plan.restrict(
        rows.marked(Rows.AS_S | second, Rows.AS_S | (trial.reversed() ? second : 0)),
        rows.marked(Rows.AS_T | second, Rows.AS_T | (trial.reversed() ? 0 : second)));
  }

  /** The ids of the rows in violations, in bins. */
  private static Iterator<Tuple2<Integer, long[]>> blamed(
      Meeting meeting, Rows rows, RuleBatch batch, int bins) {
    Relation table = rows.table();
    Map<Integer, LongStream.Builder> ids = new HashMap<>();
    for (Trial trial : meeting.trials()) {
      Plan plan = restrict(batch.plan(table, batch.rule(trial.rule())), rows, meeting, trial);
      int[] asS = CountKernel.asS(plan);
      int[] asT = CountKernel.asT(plan);
      for (int row = 0; row < rows.size(); row++) {
        if (asS[row] > 0 || asT[row] > 0) {
          int bin = Math.floorMod(Source.scramble(rows.id(row) >>> REGION_BITS), bins);
          ids.computeIfAbsent(bin, key -> LongStream.builder()).add(rows.id(row));
        }
      }
    }
    return ids.entrySet().stream()
        .map(bin -> new Tuple2<>(bin.getKey(), bin.getValue().build().toArray()))
        .iterator();
  }

  private static Iterator<Long> countDistinct(Iterator<long[]> lists) {
    Map<Long, BitSet> regions = new HashMap<>();
    while (lists.hasNext()) {
      for (long id : lists.next()) {
        regions
            .computeIfAbsent(id >>> REGION_BITS, region -> new BitSet())
            .set((int) (id & ((1 << REGION_BITS) - 1)));
      }
    }
    return List.of(regions.values().stream().mapToLong(BitSet::cardinality).sum()).iterator();
  }
}
