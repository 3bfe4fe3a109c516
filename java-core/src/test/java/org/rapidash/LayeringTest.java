package org.rapidash;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.rapidash.arrow.ArrowVectors;
import org.rapidash.discover.Feed;

/** Holds the direction of imports, and keeps each library in its place. */
class LayeringTest {
  private static final String API = "org.rapidash";

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages(API);

  /** What each layer may use, beside what those may use. Sub-packages belong to their layer. */
  private static final Map<String, List<String>> BELOW =
      Map.ofEntries(
          Map.entry("support", List.of()),
          Map.entry("sort", List.of("support")),
          Map.entry("constraint", List.of("support")),
          Map.entry("table", List.of("sort", "constraint")),
          Map.entry("verify", List.of("table")),
          Map.entry("discover", List.of("verify")),
          Map.entry("arrow", List.of("table")),
          Map.entry("rulefile", List.of("constraint")),
          Map.entry("gateway", List.of("protocol")),
          Map.entry("protocol", List.of("api")),
          Map.entry("learn", List.of("discover")),
          Map.entry("audit", List.of("learn")),
          Map.entry("api", List.of("audit", "arrow", "rulefile")));

  @Test
  void importsPointOneWay() {
    Set<String> upward = new TreeSet<>();
    for (JavaClass type : PRODUCT) {
      assertTrue(BELOW.containsKey(layer(type)), type.getName() + " is in no known layer");
      type.getDirectDependenciesFromSelf().stream()
          .filter(use -> use.getTargetClass().getPackageName().startsWith(API))
          .filter(use -> !mayUse(layer(type), layer(use.getTargetClass())))
          .forEach(use -> upward.add(use.getDescription()));
    }
    assertEquals(Set.of(), upward);
  }

  private static String layer(JavaClass type) {
    String name = type.getPackageName();
    return name.equals(API) ? "api" : name.split("\\.", -1)[2];
  }

  private static boolean mayUse(String layer, String other) {
    return layer.equals(other) || BELOW.get(layer).stream().anyMatch(next -> mayUse(next, other));
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching("org.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  /** So the engine's core can run inside Spark, which brings its own versions of all three. */
  @Test
  void librariesStayInTheirPackages() {
    onlyIn(
        List.of("org.apache.arrow.flatbuf..", "com.google.flatbuffers.."), "org.rapidash.arrow..");
    onlyIn(List.of("com.google.re2j.."), "org.rapidash.constraint");
    onlyIn(List.of("py4j.."), "org.rapidash.gateway..");
    onlyIn(List.of("com.fasterxml.."), "org.rapidash.protocol..", "org.rapidash.rulefile..");
  }

  /** Loading them would slow the engine's start. {@link Table} only passes them on. */
  @Test
  void oneClassUsesArrowsVectors() {
    noClasses()
        .that(not(belongToAnyOf(ArrowVectors.class, Table.class)))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.arrow.vector..", "org.apache.arrow.memory..")
        .check(PRODUCT);
  }

  private static void onlyIn(List<String> library, String... users) {
    noClasses()
        .that()
        .resideOutsideOfPackages(users)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(library.toArray(new String[0]))
        .check(PRODUCT);
  }

  /** So whatever Python can do, Java users can too. */
  @Test
  void theGatewayReachesTheEngineOnlyThroughTheApi() {
    noClasses()
        .that()
        .resideInAPackage("org.rapidash.gateway..")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage(
                    "org.rapidash.verify..", "org.rapidash.discover..", "org.rapidash.rulefile..")
                .and(not(belongToAnyOf(Feed.class))))
        .check(PRODUCT);
  }

  @Test
  void publicSignaturesShowNoInternalType() {
    List<String> leaks = new ArrayList<>();
    Set<JavaClass> seen = new HashSet<>();
    for (JavaClass type : PRODUCT) {
      if (type.getPackageName().equals(API) && isForUsers(type)) {
        Set<JavaClass> shown = new HashSet<>(type.getAllRawSuperclasses());
        type.getInterfaces().forEach(parent -> shown.addAll(parent.getAllInvolvedRawTypes()));
        for (JavaMember member : type.getMembers()) {
          if (member.getModifiers().contains(JavaModifier.PUBLIC)) {
            shown.addAll(member.getAllInvolvedRawTypes());
          }
        }
        shown.stream()
            .filter(other -> !isForUsers(other))
            .forEach(other -> leaks.add(type.getName() + " shows " + other.getName()));
        seen.addAll(shown);
      }
    }
    assertEquals(List.of(), leaks);
    assertTrue(seen.contains(PRODUCT.get(Violation.class)), "type arguments were not examined");
  }

  private static boolean isForUsers(JavaClass type) {
    return type.isPrimitive()
        || type.getPackageName().startsWith("java.")
        || type.getPackageName().startsWith("org.apache.arrow.vector")
        || (type.getPackageName().equals(API)
            && type.getModifiers().contains(JavaModifier.PUBLIC)
            && !type.isEquivalentTo(Internals.class));
  }
}
