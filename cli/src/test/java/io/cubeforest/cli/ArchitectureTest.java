package io.cubeforest.cli;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String INTERNAL = "io.cubeforest.internal";

    private static JavaClasses product;

    @BeforeAll
    static void importClasses() {
        ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
        product = new ClassFileImporter()
                .withImportOption(location -> Stream.of("/test-classes/", "-tests.jar", "/cubeforest/schemas/")
                        .noneMatch(location::contains))
                .importPackages("io.cubeforest");
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("io.cubeforest.(**)").should().beFreeOfCycles().check(product);
    }

    @Test
    void modulesDependOnlyOnEarlierStages() throws IOException {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .optionalLayer("schemas")
                .definedBy("io.cubeforest.schemas..")
                .layer("client")
                .definedBy("io.cubeforest.client..")
                .layer("forest-store")
                .definedBy(storePackages())
                .layer("sql")
                .definedBy("io.cubeforest.sql..")
                .layer("formats")
                .definedBy("io.cubeforest.formats..")
                .layer("files")
                .definedBy("io.cubeforest.files..")
                .layer("ingest")
                .definedBy("io.cubeforest.ingest..")
                .layer("query-service")
                .definedBy("io.cubeforest.service..")
                .layer("cluster")
                .definedBy("io.cubeforest.cluster..")
                .layer("cli")
                .definedBy("io.cubeforest.cli..")
                .whereLayer("forest-store")
                .mayNotAccessAnyLayer()
                .whereLayer("sql")
                .mayNotAccessAnyLayer()
                .whereLayer("client")
                .mayOnlyAccessLayers("schemas")
                .whereLayer("formats")
                .mayOnlyAccessLayers("forest-store", "sql")
                .whereLayer("files")
                .mayOnlyAccessLayers("forest-store", "sql", "formats")
                .whereLayer("ingest")
                .mayOnlyAccessLayers("forest-store", "sql", "formats", "files")
                .whereLayer("query-service")
                .mayOnlyAccessLayers("forest-store", "sql", "schemas", "client")
                .whereLayer("cli")
                .mayNotBeAccessedByAnyLayer()
                .ensureAllClassesAreContainedInArchitecture()
                .check(product);
    }

    @Test
    void theStoreKnowsNoKafkaGrpcOrSql() throws IOException {
        noClasses()
                .that()
                .resideInAnyPackage(storePackages())
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "kafka..", "io.grpc..", "com.google.protobuf..", "java.sql..")
                .check(product);
    }

    @Test
    void onlyTheStoreUsesItsInternals() throws IOException {
        noClasses()
                .that()
                .resideOutsideOfPackages(storePackages())
                .should()
                .dependOnClassesThat(resideInAPackage(INTERNAL + "..").and(resideOutsideOfPackage(INTERNAL + ".text")))
                .check(product);
        // The benchmarks are built after this module, so their sources stand in for their classes.
        try (Stream<Path> files = Files.walk(Path.of("../bench/src"))) {
            assertThat(files.filter(file -> file.toString().endsWith(".java")))
                    .isNotEmpty()
                    .allSatisfy(file -> assertThat(file).content().doesNotContain(INTERNAL));
        }
    }

    @Test
    void noPublicSignatureShowsAnInternalType() {
        List<String> leaks = new ArrayList<>();
        for (JavaClass type : product) {
            if (!isInternal(type) && isVisible(type)) {
                note(
                        leaks,
                        type.getName(),
                        Stream.<JavaType>concat(
                                Stream.concat(type.getSuperclass().stream(), type.getInterfaces().stream()),
                                type.getTypeParameters().stream()));
                type.getAllMembers().stream()
                        .filter(member -> isVisible(member.getModifiers()))
                        .forEach(member -> note(leaks, member.getFullName(), member.getAllInvolvedRawTypes().stream()));
            }
        }
        assertThat(product).anyMatch(ArchitectureTest::isInternal);
        assertThat(leaks).isEmpty();
    }

    private static void note(List<String> leaks, String where, Stream<? extends JavaType> types) {
        types.flatMap(type -> type.getAllInvolvedRawTypes().stream())
                .filter(ArchitectureTest::isInternal)
                .forEach(type -> leaks.add(where + " shows " + type.getName()));
    }

    private static boolean isInternal(JavaClass type) {
        return type.getPackageName().startsWith(INTERNAL);
    }

    private static boolean isVisible(JavaClass type) {
        return isVisible(type.getModifiers())
                && type.getEnclosingClass().map(ArchitectureTest::isVisible).orElse(true);
    }

    private static boolean isVisible(Set<JavaModifier> modifiers) {
        return modifiers.contains(JavaModifier.PUBLIC) || modifiers.contains(JavaModifier.PROTECTED);
    }

    private static String[] storePackages() throws IOException {
        try (Stream<Path> packages = Files.list(Path.of("../forest-store/src/main/java/io/cubeforest"))) {
            return packages.map(name -> "io.cubeforest." + name.getFileName() + "..")
                    .toArray(String[]::new);
        }
    }
}
