package org.rapidash;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rapidash.audit.Auditor;
import org.rapidash.audit.Value;
import org.rapidash.audit.WrongCell;
import org.rapidash.constraint.Constraint;
import org.rapidash.discover.Search;
import org.rapidash.discover.sample.PlainValues;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.verify.external.Checker;
import org.rapidash.verify.external.Footprint;
import org.rapidash.verify.external.Precedents;

/** Runs the {@link Auditor} for a caller, within the time limit. */
final class Auditing {
  /** The share of the work that learning the rules is taken for. */
  private static final double LEARNING = 0.7;

  /** The old rows that rules are learnt from, and those that vote, beyond one for each new row. */
  private static final int OLD_ROWS = 50_000;

  private final Relation data;
  private final Checker checker;
  private final List<String> allColumns;
  private final List<String> columns;
  private final AuditOptions options;
  private final Execution limited;
  private boolean isComplete = true;

  Auditing(Relation data, Checker checker, List<String> allColumns, AuditOptions options) {
    this.checker = checker;
    this.data = data;
    this.allColumns = allColumns;
    this.options = options;
    columns = options.columns == null ? allColumns : options.columns;
    limited =
        DiscoveryOptions.limited(
            Execution.interruptible(options.checking.threads), options.timeLimit);
  }

  Audit run() {
    return Footprint.withRoom("audit", data, columns, this::audit);
  }

  private Audit audit() {
    RuleSet rules = options.rules;
    Auditor auditor;
    if (rules == null) {
      Auditor.Study study =
          new Auditor.Study(
              checker.history().map(old -> Precedents.sample(old, columns, OLD_ROWS)).orElse(data),
              columns,
              limited);
      inTime(() -> study.run(share -> options.progress.accept(LEARNING * share)));
      rules = Learning.ruleSet(study.rules(), Nulls.SKIP);
      auditor = study.auditor();
    } else {
      Search.requireColumns(data, columns);
      auditor =
          Auditor.given(
              rules.rules().stream().map(Rule::constraint).toList(), rules.nulls().internal());
    }
    Auditor.Subject subject = subject(rules);
    List<Audit.Cell> cells = new ArrayList<>();
    for (WrongCell cell :
        auditor.audit(
            subject,
            columns,
            limited,
            this::inTime,
            Execution.interruptible(options.checking.threads))) {
      cells.add(cell(cell, subject, rules));
    }
    if (isComplete) {
      options.progress.accept(1);
    }
    return new Audit(cells, rules);
  }

  private Auditor.Subject subject(RuleSet rules) {
    if (checker.history().isEmpty()) {
      return Auditor.Subject.of(data, allColumns);
    }
    List<Constraint> all = rules.rules().stream().map(Rule::constraint).toList();
    Precedents old = Precedents.of(checker, all, OLD_ROWS + data.rows());
    return new Auditor.Subject(
        old.table(), allColumns, old.positions().length, checker::conflicting);
  }

  private void inTime(Runnable work) {
    isComplete &= Learning.endsInTime(work);
  }

  /** With rows counted from the first new one. A value from an old row is known by its spelling. */
  private Audit.Cell cell(WrongCell found, Auditor.Subject subject, RuleSet rules) {
    int old = subject.oldRows();
    Optional<Value> value =
        found
            .suggestion()
            .map(own -> new Value(own.code(), Math.max(Value.NEW, own.row() - old), own.plain()))
            .filter(own -> own.row() != Value.NEW || own.plain() != null);
    String text =
        value
            .flatMap(
                own -> PlainValues.text(own.plain(), data.column(found.column()).type().family()))
            .orElse(null);
    return new Audit.Cell(
        new WrongCell(found.row() - old, found.column(), value, found.confidence(), found.rule()),
        rules.rules().get(found.rule()),
        text);
  }
}
