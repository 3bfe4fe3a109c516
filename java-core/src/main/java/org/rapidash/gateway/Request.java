package org.rapidash.gateway;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.discover.SearchOptions;
import org.rapidash.support.Failure;

/** A JSON object from the client, which has checked the types of the user's arguments. */
final class Request {
  private final Map<?, ?> fields;

  private Request(Object fields) {
    this.fields = (Map<?, ?>) fields;
  }

  static Request parse(String json) {
    return new Request(Json.read(json));
  }

  boolean has(String name) {
    return fields.get(name) != null;
  }

  String text(String name) {
    return (String) fields.get(name);
  }

  long whole(String name) {
    return ((Number) fields.get(name)).longValue();
  }

  long whole(String name, long otherwise) {
    return has(name) ? whole(name) : otherwise;
  }

  double real(String name) {
    return ((Number) fields.get(name)).doubleValue();
  }

  boolean flag(String name) {
    return Boolean.TRUE.equals(fields.get(name));
  }

  Request object(String name) {
    return new Request(fields.get(name));
  }

  List<Request> objects(String name) {
    List<Request> objects = new ArrayList<>();
    for (Object element : (List<?>) fields.get(name)) {
      objects.add(new Request(element));
    }
    return objects;
  }

  List<String> texts(String name) {
    List<String> texts = new ArrayList<>();
    for (Object element : (List<?>) fields.get(name)) {
      texts.add((String) element);
    }
    return texts;
  }

  Path path(String name) {
    try {
      return Path.of(text(name));
    } catch (InvalidPathException invalid) {
      throw Failure.data("Java cannot use the path '" + text(name) + "': " + invalid.getReason());
    }
  }

  Constraint rule() {
    return RuleParser.parse(text("rule"));
  }

  List<Constraint> rules() {
    List<Constraint> rules = new ArrayList<>();
    for (String text : texts("rules")) {
      rules.add(RuleParser.parse(text));
    }
    return rules;
  }

  NullMode nulls() {
    return NullMode.of(text("nulls"));
  }

  SearchOptions searchOptions() {
    return new SearchOptions(
        texts("columns"),
        (int) whole("max_predicates", SearchOptions.UNBOUNDED),
        texts("unordered"),
        flag("cross_column"),
        flag("row_rules"),
        flag("row_order"),
        nulls(),
        real("tolerance"));
  }
}
