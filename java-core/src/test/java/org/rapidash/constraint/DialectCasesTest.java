package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Failure;

/** Rules as other tools write them. */
class DialectCasesTest {
  static List<Arguments> cases() throws IOException {
    List<Arguments> cases = new ArrayList<>();
    try (InputStream in = DialectCasesTest.class.getResourceAsStream("/parse.jsonl");
        JsonParser json = new JsonFactory().createParser(in)) {
      while (json.nextToken() == JsonToken.START_OBJECT) {
        Map<String, String> fields = new HashMap<>();
        while (json.nextToken() == JsonToken.FIELD_NAME) {
          fields.put(json.currentName(), json.nextTextValue());
        }
        cases.add(Arguments.of(fields.get("name"), fields.get("text"), fields.get("equals")));
      }
    }
    return cases;
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void readsOrRefuses(String name, String text, String ourForm) {
    if (ourForm == null) {
      Failure failure = assertThrows(Failure.class, () -> RuleParser.parse(text), name);
      assertEquals(Failure.Kind.CONSTRAINT, failure.kind());
      assertTrue(failure.getMessage().endsWith("^"), failure.getMessage());
    } else {
      assertEquals(RuleParser.parse(ourForm), RuleParser.parse(text), name);
      assertEquals(ourForm, RuleParser.parse(ourForm).toString());
    }
  }
}
