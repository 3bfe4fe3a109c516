package org.rapidash.spark;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.discover.Search;
import org.rapidash.discover.SearchOptions;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.ListKernel;

/** The calls of the Python client, from its request to the values of the reply. */
final class Calls {
  private final JsonNode request;
  private final List<Field> fields = new ArrayList<>();
  private final NullMode nulls;
  private final Execution execution;

  /** The column that names the rows, if there is one. */
  private final List<String> rowId;

  Calls(JsonNode request, Execution execution) {
    this.request = request;
    this.execution = execution;
    for (JsonNode field : request.get("fields")) {
      fields.add(
          new Field(
              field.get("name").asText(),
              fields.size(),
              Field.Type.valueOf(field.get("kind").asText()),
              field.get("precision").asInt(),
              field.get("digits").asInt()));
    }
    nulls = NullMode.of(request.get("nulls").asText());
    rowId = texts("row_id");
  }

  /** A search reports to the listener, and has no result. */
  Object run(Cluster cluster, Dataset<Row> frame, Dataset<Row> sorted, Search.Listener listener) {
    Constraint rule = request.has("rule") ? bound(request.get("rule").asText()) : null;
    Source.Sizes sizes =
        new Source.Sizes(request.get("sample_rows").asInt(), request.get("block_rows").asInt());
    Source source = new Source(cluster, frame, sorted, List.copyOf(fields), sizes);
    ClusterVerifier verifier = new ClusterVerifier(source, nulls);
    return switch (request.get("call").asText()) {
      case "verify" -> columns(verifier.witness(rule, rowId));
      case "count" -> verifier.count(rule);
      case "violations" -> list(verifier.pass(rule, rowId), rule);
      case "check" -> Map.of("findings", check(verifier), "rows", source.rows());
      case "discover" -> {
        ClusterSearch.run(source, searchOptions(), listener);
        yield Map.of("rows", source.rows());
      }
      default -> throw new IllegalArgumentException("no call " + request.get("call"));
    };
  }

  static Map<String, Object> error(Failure failure) {
    return Map.of(
        "kind", failure.kind().name().toLowerCase(Locale.ROOT), "message", failure.getMessage());
  }

  /** Fails, before any Spark job, if the rule does not fit the columns' types. */
  private Constraint bound(String text) {
    Constraint rule = RuleParser.parse(text);
    Plan.of(new Rows(fields).table(), rule, nulls, execution);
    return rule;
  }

  private Map<String, Object> list(Pass pass, Constraint rule) {
    long limit = request.get("limit").asLong(Long.MAX_VALUE);
    if (limit > ListKernel.MAX_LISTED) {
      limit = ListKernel.listable(pass.ask(Question.COUNT).get(0).total(), limit);
    }
    List<String> order = rowId.isEmpty() ? rule.columns() : rowId;
    Tally tally = pass.ask(new Question(Question.Kind.LIST, limit, order)).get(0);
    return Map.of("violations", tally.total(), "pairs", columns(tally.pairs()));
  }

  /** Rules share shuffles to learn whether they hold. Each one that fails then takes its own. */
  private List<Object> check(ClusterVerifier verifier) {
    Map<String, Object> findings = new HashMap<>();
    Map<String, Constraint> rules = new LinkedHashMap<>();
    for (String text : texts("rules")) {
      try {
        rules.put(text, bound(text));
      } catch (Failure failure) {
        if (failure.kind() != Failure.Kind.CONSTRAINT) {
          throw failure;
        }
        findings.put(text, Map.of("error", error(failure)));
      }
    }
    Set<Constraint> broken = verifier.witnesses(List.copyOf(rules.values())).keySet();
    rules.forEach(
        (text, rule) -> {
          Map<String, Object> finding = new HashMap<>(Map.of("violations", 0, "rows", 0));
          if (broken.contains(rule)) {
            Pass pass = verifier.pass(rule, rowId);
            finding.putAll(list(pass, rule));
            finding.put("rows", pass.rowsInViolations());
          }
          findings.put(text, finding);
        });
    return texts("rules").stream().map(findings::get).toList();
  }

  private SearchOptions searchOptions() {
    return new SearchOptions(
        fields.stream().map(Field::name).toList(),
        request.get("max_predicates").asInt(SearchOptions.UNBOUNDED),
        texts("unordered"),
        /* crossColumn= */ false,
        request.get("row_rules").asBoolean(),
        /* rowOrder= */ false,
        nulls,
        /* tolerance= */ 0);
  }

  private List<String> texts(String key) {
    List<String> texts = new ArrayList<>();
    request.get(key).forEach(text -> texts.add(text.asText()));
    return texts;
  }

  private static Map<String, byte[]> columns(Rows rows) {
    if (rows == null) {
      return null;
    }
    Map<String, byte[]> columns = new HashMap<>();
    rows.fields().forEach(field -> columns.put(field.name(), rows.cells(field.name()).packed()));
    return columns;
  }
}
