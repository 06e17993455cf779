package io.fleetfix.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.Set;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test") && !location.contains("/io/fleetfix/schemas/"))
            .importPackages("io.fleetfix");

    private static final String[] DETERMINISTIC = {
        "io.fleetfix.positioning..", "io.fleetfix.archive..", "io.fleetfix.pipeline.."
    };

    /** These may differ in the last bit between one JVM setting and another. */
    private static final Set<String> LOOSE_MATH = Set.of(
            "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "exp", "expm1", "log", "log10", "log1p", "pow",
            "hypot", "cbrt", "sinh", "cosh", "tanh", "random");

    @ParameterizedTest
    @CsvSource({
        "positioning.gnss,positioning.estimation positioning.join positioning.result",
        "positioning.estimation,positioning.join",
        "positioning.result,positioning.estimation positioning.join",
        "positioning,simulation archive pipeline service analysis cli",
        "simulation,archive pipeline service analysis cli",
        "archive,pipeline service analysis cli",
        "pipeline,archive service analysis cli",
        "service,analysis cli",
        "analysis,cli"
    })
    void dependenciesPointDown(String module, String above) {
        String[] forbidden = Stream.of(above.split(" "))
                .map(name -> "io.fleetfix." + name + "..")
                .toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage("io.fleetfix." + module + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(forbidden)
                .check(CODE);
    }

    /** On a stop, some tasks report that they have finished and some do not. With union state, Flink then refuses the savepoint. */
    @Test
    void noOperatorHasUnionState() {
        noClasses()
                .should()
                .callMethodWhere(
                        DescribedPredicate.describe("it asks for union state", (JavaMethodCall call) -> call.getName()
                                .equals("getUnionListState")))
                .check(CODE);
    }

    @Test
    void everyPackageSaysWhetherItIsPromisedAndWhatIsPromisedShowsNothingInternal() {
        assertThat(CODE).allMatch(type -> type.getPackage().isAnnotatedWith(API.class));
        assertThat(CODE.stream()
                        .filter(type -> isPromised(type) && type.getModifiers().contains(JavaModifier.PUBLIC))
                        .flatMap(type -> type.getMembers().stream())
                        .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                        .flatMap(member -> member.getAllInvolvedRawTypes().stream()))
                .isNotEmpty()
                .allMatch(type -> !type.getName().startsWith("io.fleetfix") || isPromised(type));
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("io.fleetfix.(**)").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void theCoreKnowsNoFramework() {
        noClasses()
                .that()
                .resideInAPackage("io.fleetfix.positioning..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache..", "org.orekit..")
                .check(CODE);
    }

    @Test
    void resultsDependOnNeitherTheJvmNorTheClock() {
        noClasses()
                .that()
                .resideInAnyPackage(DETERMINISTIC)
                .and()
                .resideOutsideOfPackage("io.fleetfix.pipeline.metrics")
                // Its readings reach a result only through the ticks on a topic.
                .and()
                .doNotHaveSimpleName("SteadyClock")
                .should()
                .callMethodWhere(DescribedPredicate.describe(
                        "is loose maths or reads the clock", ArchitectureTest::isUnrepeatable))
                .check(CODE);
    }

    @Test
    void vehiclesShareNoMutableStatic() {
        fields().that().areStatic().should().beFinal().check(CODE);
    }

    private static boolean isUnrepeatable(JavaMethodCall call) {
        return (call.getTargetOwner().isEquivalentTo(Math.class) && LOOSE_MATH.contains(call.getName()))
                || Set.of("currentTimeMillis", "nanoTime", "now", "currentProcessingTime")
                        .contains(call.getName());
    }

    private static boolean isPromised(JavaClass type) {
        return type.getPackage().getAnnotationOfType(API.class).status() == API.Status.STABLE;
    }
}
