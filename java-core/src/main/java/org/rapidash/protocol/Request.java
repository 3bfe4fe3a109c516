package org.rapidash.protocol;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleConsumer;
import org.rapidash.AuditOptions;
import org.rapidash.CheckOptions;
import org.rapidash.DiscoveryOptions;
import org.rapidash.Internals;
import org.rapidash.LearnOptions;
import org.rapidash.Method;
import org.rapidash.Nulls;
import org.rapidash.Rule;
import org.rapidash.RuleSet;
import org.rapidash.rulefile.RuleFile;
import org.rapidash.support.Failure;

/** A JSON object from the client, which has checked the types of the user's arguments. */
public final class Request {
  private final Map<?, ?> fields;

  private Request(Object fields) {
    this.fields = (Map<?, ?>) fields;
  }

  public static Request parse(String json) {
    return new Request(Json.read(json));
  }

  public boolean has(String name) {
    return fields.get(name) != null;
  }

  public String text(String name) {
    return (String) fields.get(name);
  }

  public long whole(String name) {
    return ((Number) fields.get(name)).longValue();
  }

  public long whole(String name, long otherwise) {
    return has(name) ? whole(name) : otherwise;
  }

  public double real(String name) {
    return ((Number) fields.get(name)).doubleValue();
  }

  public boolean flag(String name) {
    return Boolean.TRUE.equals(fields.get(name));
  }

  public Request object(String name) {
    return new Request(fields.get(name));
  }

  public List<Request> objects(String name) {
    List<Request> objects = new ArrayList<>();
    for (Object element : (List<?>) fields.get(name)) {
      objects.add(new Request(element));
    }
    return objects;
  }

  public List<String> texts(String name) {
    List<String> texts = new ArrayList<>();
    for (Object element : (List<?>) fields.get(name)) {
      texts.add((String) element);
    }
    return texts;
  }

  public Path path(String name) {
    try {
      return Path.of(text(name));
    } catch (InvalidPathException invalid) {
      throw Failure.data("Java cannot use the path '" + text(name) + "': " + invalid.getReason());
    }
  }

  public String[] names(String name) {
    return texts(name).toArray(new String[0]);
  }

  public Rule rule() {
    return Rule.parse(text("rule"));
  }

  /** Each is a text, or an object with the text and what a rule file keeps beside it. */
  public List<Rule> rules() {
    List<Rule> rules = new ArrayList<>();
    for (Object rule : (List<?>) fields.get("rules")) {
      rules.add(rule instanceof String text ? Rule.parse(text) : new Request(rule).entry());
    }
    return rules;
  }

  private Rule entry() {
    return Internals.rule(
        new RuleFile.Entry(
            Internals.constraint(rule()),
            has("meaningful") ? flag("meaningful") : null,
            has("expected_violations") ? real("expected_violations") : null,
            has("exceptions") ? whole("exceptions") : null,
            text("name"),
            has("tolerance") ? real("tolerance") : null,
            text("evidence")));
  }

  public RuleSet ruleSet() {
    Request set = object("rule_set");
    return RuleSet.of(set.rules(), set.nulls(), set.real("tolerance"))
        .withMinRows(set.whole("min_rows", 0));
  }

  public Nulls nulls() {
    return Nulls.valueOf(constant("nulls"));
  }

  public CheckOptions checkOptions() {
    return checkOptions(CheckOptions.builder(), share -> {});
  }

  /** Adds to options that may have old rows. */
  public CheckOptions checkOptions(CheckOptions.Builder options, DoubleConsumer progress) {
    if (has("threads")) {
      options.threads((int) whole("threads"));
    }
    if (has("nulls")) {
      options.nulls(nulls());
    }
    if (has("method")) {
      options.method(Method.valueOf(constant("method")));
    }
    if (has("tolerance")) {
      options.tolerance(real("tolerance"));
    }
    // A limit that is there, but null, stands for all.
    if (fields.containsKey("limit")) {
      options.limit(whole("limit", Long.MAX_VALUE));
    }
    List<Long> skipped = new ArrayList<>();
    for (Object number : has("skipped") ? (List<?>) fields.get("skipped") : List.of()) {
      skipped.add(((Number) number).longValue());
    }
    return Internals.forJob(options, skipped, progress);
  }

  public DiscoveryOptions discoveryOptions() {
    DiscoveryOptions.Builder options =
        DiscoveryOptions.builder()
            .columns(names("columns"))
            .maxPredicates((int) whole("max_predicates", Integer.MAX_VALUE))
            .unordered(names("unordered"))
            .crossColumn(flag("cross_column"))
            .rowRules(flag("row_rules"))
            .rowOrder(flag("row_order"))
            .formulas(flag("formulas"))
            .conditions(flag("conditions"))
            .columnRules(flag("column_rules"))
            .nulls(nulls())
            .tolerance(real("tolerance"));
    if (has("threads")) {
      options.threads((int) whole("threads"));
    }
    if (has("time_limit")) {
      options.timeLimit(timeLimit());
    }
    return options.build();
  }

  public LearnOptions learnOptions(DoubleConsumer progress) {
    LearnOptions.Builder options =
        LearnOptions.builder()
            .columns(names("columns"))
            .maxPredicates((int) whole("max_predicates", Integer.MAX_VALUE))
            .nulls(nulls())
            .progress(progress);
    if (has("tolerance")) {
      options.tolerance(real("tolerance"));
    }
    if (has("threads")) {
      options.threads((int) whole("threads"));
    }
    if (has("time_limit")) {
      options.timeLimit(timeLimit());
    }
    return options.build();
  }

  public AuditOptions.Builder auditOptions(DoubleConsumer progress) {
    AuditOptions.Builder options =
        AuditOptions.builder().columns(names("columns")).progress(progress);
    if (has("rule_set")) {
      options.rules(ruleSet());
    }
    if (has("time_limit")) {
      options.timeLimit(timeLimit());
    }
    return options;
  }

  private Duration timeLimit() {
    return Duration.ofNanos((long) Math.max(0, real("time_limit") * 1e9));
  }

  /** A word such as {@code kd-tree}, spelled as its enum's constant. */
  private String constant(String name) {
    return text(name).toUpperCase(Locale.ROOT).replace('-', '_');
  }
}
