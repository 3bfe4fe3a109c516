package org.rapidash.rulefile;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.MinimalPrettyPrinter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.constraint.words.Statement;

/** Writes a rule file with one rule a line, and the same bytes for the same rules everywhere. */
final class JsonRuleWriter {
  // The JDK's own spelling of a double changed in version 19.
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();

  private JsonRuleWriter() {}

  static byte[] write(RuleFile file) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (JsonGenerator json = JSON.createGenerator(out)) {
      json.setPrettyPrinter(new Layout());
      json.writeStartObject();
      int format = file.format();
      json.writeNumberField("format", format);
      json.writeStringField("nulls", file.nulls().label());
      json.writeNumberField("tolerance", file.tolerance());
      if (file.minRows() > 0) {
        json.writeNumberField("min_rows", file.minRows());
      }
      json.writeArrayFieldStart("rules");
      for (RuleFile.Entry entry : file.entries()) {
        write(entry, format, json);
      }
      json.writeEndArray();
      json.writeRaw('\n');
      json.writeEndObject();
      json.writeRaw('\n');
    }
    return out.toByteArray();
  }

  private static void write(RuleFile.Entry entry, int format, JsonGenerator json)
      throws IOException {
    json.writeStartObject();
    if (entry.name() != null) {
      json.writeStringField("name", entry.name());
    }
    json.writeStringField("rule", text(entry.rule(), format));
    if (entry.tolerance() != null) {
      json.writeNumberField("tolerance", entry.tolerance());
    }
    if (entry.meaningful() != null) {
      json.writeBooleanField("meaningful", entry.meaningful());
    }
    // JSON has no spelling for infinity.
    if (entry.expectedViolations() != null && Double.isFinite(entry.expectedViolations())) {
      json.writeNumberField("expected_violations", entry.expectedViolations());
    }
    if (entry.exceptions() != null) {
      json.writeNumberField("exceptions", entry.exceptions());
    }
    if (entry.evidence() != null) {
      json.writeStringField("evidence", entry.evidence());
    }
    json.writeEndObject();
  }

  /** Format 2 has the statement, where the rule that it reads as would print the same. */
  private static String text(Constraint rule, int format) {
    String denial = rule.toString();
    // A rule built in code can be beyond the parser's limits, and the file would then not open.
    RuleParser.parse(denial);
    return format == 1
        ? denial
        : Statement.of(rule)
            .filter(statement -> RuleParser.parse(statement).toString().equals(denial))
            .orElse(denial);
  }

  private static final class Layout extends MinimalPrettyPrinter {
    private static final long serialVersionUID = 1L;

    @Override
    public void beforeObjectEntries(JsonGenerator json) throws IOException {
      json.writeRaw(atTop(json) ? "\n  " : "");
    }

    @Override
    public void writeObjectFieldValueSeparator(JsonGenerator json) throws IOException {
      json.writeRaw(": ");
    }

    @Override
    public void writeObjectEntrySeparator(JsonGenerator json) throws IOException {
      json.writeRaw(atTop(json) ? ",\n  " : ", ");
    }

    @Override
    public void beforeArrayValues(JsonGenerator json) throws IOException {
      json.writeRaw("\n    ");
    }

    @Override
    public void writeArrayValueSeparator(JsonGenerator json) throws IOException {
      json.writeRaw(",\n    ");
    }

    @Override
    public void writeEndArray(JsonGenerator json, int values) throws IOException {
      json.writeRaw(values == 0 ? "]" : "\n  ]");
    }

    private static boolean atTop(JsonGenerator json) {
      return json.getOutputContext().getParent().inRoot();
    }
  }
}
