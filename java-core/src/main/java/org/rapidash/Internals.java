package org.rapidash;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.rapidash.audit.WrongCell;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.Feed;
import org.rapidash.discover.Found;
import org.rapidash.discover.SearchOptions;
import org.rapidash.learn.Learner;
import org.rapidash.learn.Learnt;
import org.rapidash.rulefile.RuleFile;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.verify.Assessment;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.external.Footprint;

/**
 * No part of the API, and changed without notice. It converts between the API's types and the
 * engine's for the gateway and the Spark adapter, and is public because they are other packages.
 */
public final class Internals {
  private Internals() {}

  /** {@code cleanUp} runs once the table is closed and its last call has ended. */
  public static Table table(Relation data, Runnable cleanUp) {
    return new Table(data, data.names(), cleanUp);
  }

  public static <T> T ask(Table table, CheckOptions options, Function<Verifier, T> question) {
    return table.ask(options.nulls(), options, question);
  }

  /** {@code skipped} has the position and the length of each run of old rows that is left out. */
  public static CheckOptions forJob(
      CheckOptions.Builder options, List<Long> skipped, DoubleConsumer progress) {
    options.skipped = skipped;
    options.progress = progress;
    return options.build();
  }

  /** The runs of old rows that may matter, where the options' old rows are bounds on those runs. */
  public static List<Integer> relevantRuns(Table table, List<Rule> rules, CheckOptions options) {
    List<Constraint> asked = rules.stream().map(Rule::constraint).toList();
    int[] runs = table.judge(options.nulls(), options, checker -> checker.relevantRuns(asked));
    return Arrays.stream(runs).boxed().toList();
  }

  /** Refuses a search that cannot fit in the heap, for a client that has yet to read the rows. */
  public static void requireRoom(String call, long rows, int columns) {
    Footprint.requireRoom(call, rows, columns);
  }

  public static Rule rule(RuleFile.Entry entry) {
    return new Rule(entry);
  }

  public static Rule rule(Found found) {
    return Rule.of(found);
  }

  public static Constraint constraint(Rule rule) {
    return rule.constraint();
  }

  public static RuleFile.Entry entry(Rule rule) {
    return rule.entry;
  }

  public static double tolerance(Rule rule, RuleSet rules) {
    return rules.toleranceOf(rule);
  }

  /** With the old rows and the threads of a check. */
  public static AuditOptions auditOptions(
      AuditOptions.Builder options, CheckOptions.Builder checking) {
    return options.checking(checking).build();
  }

  public static WrongCell wrongCell(Audit.Cell cell) {
    return cell.found;
  }

  public static NullMode nullMode(Nulls nulls) {
    return nulls.internal();
  }

  public static RuleSet apply(CheckOptions options, RuleSet rules) {
    return options.applyTo(rules);
  }

  public static long reportedViolations(CheckOptions options) {
    return options.reportedViolations();
  }

  public static Report report(
      RuleSet rules,
      long rows,
      Function<Constraint, Assessment> assess,
      ToLongFunction<Constraint> countChecked) {
    return new Report(rules, rows, assess, countChecked);
  }

  public static Assessment assessment(Finding finding) {
    return finding.assessment;
  }

  public static SearchOptions searchOptions(DiscoveryOptions options, List<String> allColumns) {
    return options.search(allColumns);
  }

  public static Learner learner(Relation data, LearnOptions options, Execution execution) {
    return Learning.learner(data, data.names(), options, execution);
  }

  public static RuleSet learnt(List<Learnt> rules, LearnOptions options) {
    return Learning.ruleSet(rules, options.nulls).withMinRows(1);
  }

  /** For a reader that takes events in batches. The search stops if the discovery is dropped. */
  public static Feed feed(Discovery discovery) {
    return discovery.feed;
  }
}
