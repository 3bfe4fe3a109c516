package org.rapidash.rulefile;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.Failure;

/**
 * Reads a JSON rule file. An unknown or repeated field is an error, since a misspelt setting would
 * otherwise change verdicts in silence.
 */
final class JsonRuleReader {
  // Deleting the last rule by hand leaves a trailing comma.
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(RuleFile.MAX_BYTES).build())
          .build();

  private static final int MAX_QUOTED_LENGTH = 40;

  private final JsonParser json;
  private final Path path;

  private JsonRuleReader(JsonParser json, Path path) {
    this.json = json;
    this.path = path;
  }

  static RuleFile read(String content, Path path) throws IOException {
    // The format is checked in a pass of its own: a newer one may put anything before that field.
    try (JsonParser firstPass = JSON.createParser(content);
        JsonParser secondPass = JSON.createParser(content)) {
      new JsonRuleReader(firstPass, path).checkFormat();
      return new JsonRuleReader(secondPass, path).file();
    } catch (JsonProcessingException e) {
      String place =
          e.getLocation() == null ? path + ": " : RuleFile.place(path, e.getLocation().getLineNr());
      throw Failure.data(
          place + "this is not valid JSON. Look for a missing comma, quote or bracket.");
    }
  }

  private void checkFormat() throws IOException {
    if (json.nextToken() == JsonToken.START_OBJECT) {
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        json.nextToken();
        if (json.currentName().equals("format")) {
          expect(isCount() && json.getLongValue() > 0, "a whole number from 1");
          if (json.getLongValue() > RuleFile.NEWEST_FORMAT) {
            throw error(
                "the file has format "
                    + json.getText()
                    + ", and this version reads up to format "
                    + RuleFile.NEWEST_FORMAT
                    + ". Upgrade Rapidash.");
          }
          return;
        }
        json.skipChildren();
      }
    }
    throw Failure.data(
        path + " is not a rule file. One looks like {\"format\": 1, \"rules\": [...]}.");
  }

  private RuleFile file() throws IOException {
    List<RuleFile.Entry> entries = null;
    NullMode nulls = NullMode.SKIP;
    double tolerance = 0;
    long minRows = 0;
    Set<String> seen = new HashSet<>();
    json.nextToken();
    while (nextField(seen)) {
      switch (json.currentName()) {
        case "format" -> {}
        case "nulls" -> nulls = nulls();
        case "tolerance" -> tolerance = share();
        case "min_rows" -> minRows = count();
        case "rules" -> entries = entries();
        default -> throw unknownField("format, nulls, tolerance, min_rows and rules");
      }
    }
    if (entries == null) {
      throw error("the list \"rules\" is missing.");
    }
    if (json.nextToken() != null) {
      throw error("the file goes on after its closing brace. Put all rules in one list.");
    }
    return new RuleFile(entries, nulls, tolerance, minRows);
  }

  private NullMode nulls() throws IOException {
    expect(
        json.getText().equals("skip") || json.getText().equals("value"), "\"skip\" or \"value\"");
    return NullMode.of(json.getText());
  }

  private List<RuleFile.Entry> entries() throws IOException {
    expect(json.isExpectedStartArrayToken(), "a list");
    List<RuleFile.Entry> entries = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (json.hasToken(JsonToken.VALUE_STRING)) {
        entries.add(new RuleFile.Entry(rule()));
      } else if (json.isExpectedStartObjectToken()) {
        entries.add(entry());
      } else {
        throw error(
            "an entry must be a rule's text or an object, not " + brief(json.getText()) + ".");
      }
    }
    return entries;
  }

  private RuleFile.Entry entry() throws IOException {
    Constraint rule = null;
    Boolean meaningful = null;
    Double expectedViolations = null;
    Long exceptions = null;
    String name = null;
    Double tolerance = null;
    String evidence = null;
    Set<String> seen = new HashSet<>();
    while (nextField(seen)) {
      switch (json.currentName()) {
        case "rule" -> rule = rule();
        case "meaningful" -> meaningful = truth();
        case "expected_violations" ->
            expectedViolations = number(Double.MAX_VALUE, "a number from 0");
        case "exceptions" -> exceptions = count();
        case "name" -> name = text();
        case "tolerance" -> tolerance = share();
        case "evidence" -> evidence = text();
        default ->
            throw unknownField(
                "name, rule, tolerance, meaningful, expected_violations, exceptions and evidence");
      }
    }
    if (rule == null) {
      throw error("this entry has no \"rule\".");
    }
    return new RuleFile.Entry(
        rule, meaningful, expectedViolations, exceptions, name, tolerance, evidence);
  }

  /** Moves to the value of the object's next field. A field that is null counts as left out. */
  private boolean nextField(Set<String> seen) throws IOException {
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      if (!seen.add(json.currentName())) {
        throw error(quoted(json.currentName()) + " is given twice. Remove one.");
      }
      if (json.nextToken() != JsonToken.VALUE_NULL) {
        return true;
      }
    }
    return false;
  }

  private Constraint rule() throws IOException {
    expect(json.hasToken(JsonToken.VALUE_STRING), "a rule's text");
    return RuleFile.parseAt(json.getText(), path, line());
  }

  private String text() throws IOException {
    expect(json.hasToken(JsonToken.VALUE_STRING) && !json.getText().isBlank(), "some text");
    return json.getText();
  }

  private double share() throws IOException {
    return number(Math.nextDown(1.0), "a share from 0 to below 1");
  }

  private boolean truth() throws IOException {
    expect(json.currentToken().isBoolean(), "true or false");
    return json.getBooleanValue();
  }

  private double number(double max, String wanted) throws IOException {
    expect(json.currentToken().isNumeric(), wanted);
    double value = json.getDoubleValue();
    expect(value >= 0 && value <= max, wanted);
    return value;
  }

  private long count() throws IOException {
    expect(isCount(), "a whole number from 0");
    return json.getLongValue();
  }

  private boolean isCount() throws IOException {
    return json.hasToken(JsonToken.VALUE_NUMBER_INT)
        && json.getNumberType() != JsonParser.NumberType.BIG_INTEGER
        && json.getLongValue() >= 0;
  }

  private void expect(boolean condition, String wanted) throws IOException {
    if (!condition) {
      String found =
          json.hasToken(JsonToken.VALUE_STRING) ? quoted(json.getText()) : brief(json.getText());
      throw error(quoted(json.currentName()) + " must be " + wanted + ", not " + found + ".");
    }
  }

  private Failure unknownField(String known) throws IOException {
    return error("unknown field " + quoted(json.currentName()) + ". The fields are " + known + ".");
  }

  private static String quoted(String text) {
    return '"' + brief(text) + '"';
  }

  private static String brief(String text) {
    return text.length() > MAX_QUOTED_LENGTH ? text.substring(0, MAX_QUOTED_LENGTH) + "..." : text;
  }

  private int line() {
    return json.currentTokenLocation().getLineNr();
  }

  private Failure error(String message) {
    return Failure.data(RuleFile.place(path, line()) + message);
  }
}
