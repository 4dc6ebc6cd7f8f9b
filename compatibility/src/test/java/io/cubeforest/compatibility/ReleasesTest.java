package io.cubeforest.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.FileDescriptor;
import io.cubeforest.client.CubeforestClient;
import io.cubeforest.schemas.Sale;
import io.cubeforest.store.StoreWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.objectweb.asm.tree.ClassNode;

/** Holds this build to the listings of every release in {@code releases/}. */
class ReleasesTest {
    /** This build's own listings, which a release copies. */
    private static final Path CURRENT = Path.of("target", "current");

    private static final List<String> MODULES = List.of("client.txt", "forest-store.txt", "schemas.txt");

    @BeforeAll
    static void listThisBuild() throws Exception {
        List<ClassNode> schemas = ClassFiles.ofModule(Sale.class);
        write("client.txt", ApiListing.of(ClassFiles.ofModule(CubeforestClient.class)));
        write("forest-store.txt", ApiListing.of(ClassFiles.ofModule(StoreWriter.class)));
        write("schemas.txt", ApiListing.of(schemas));
        write("protobuf.txt", listProtoFiles(schemas));
        write("avro.txt", SchemaListing.of(Sale.getClassSchema()));
    }

    /** protoc makes one class for each file, which gives out its descriptor. */
    private static List<String> listProtoFiles(List<ClassNode> classes) throws ReflectiveOperationException {
        List<String> lines = new ArrayList<>();
        for (ClassNode type : classes) {
            if (type.methods.stream()
                    .anyMatch(method ->
                            method.name.equals("getDescriptor") && method.desc.endsWith("$FileDescriptor;"))) {
                Class<?> outer = Class.forName(type.name.replace('/', '.'));
                lines.addAll(SchemaListing.of(
                        (FileDescriptor) outer.getMethod("getDescriptor").invoke(null)));
            }
        }
        return lines;
    }

    static List<Path> releases() throws IOException {
        try (Stream<Path> releases = Files.list(Path.of("releases"))) {
            return releases.filter(Files::isDirectory).sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void japicmpFindsNoBreak(Path release, @TempDir Path scratch) throws IOException {
        assertThat(ApiCheck.breaks(read(release, MODULES), read(CURRENT, MODULES), scratch))
                .as("changes that break a program written against %s", release)
                .isEmpty();
    }

    @ParameterizedTest
    @MethodSource("releases")
    void theProtoFilesHaveOnlyGrown(Path release) throws IOException {
        assertOnlyGrown(release, "protobuf.txt");
    }

    @ParameterizedTest
    @MethodSource("releases")
    void theSaleSchemaHasOnlyGrown(Path release) throws IOException {
        assertOnlyGrown(release, "avro.txt");
    }

    @Test
    void thePublicApiMentionsNoInternalType() throws IOException {
        assertThat(read(CURRENT, MODULES)).noneMatch(ApiListing::mentionsInternals);
    }

    private static void assertOnlyGrown(Path release, String file) throws IOException {
        assertThat(SchemaListing.breaks(read(release, List.of(file)), read(CURRENT, List.of(file))))
                .as("lines of %s that are not in %s", release.resolve(file), CURRENT.resolve(file))
                .isEmpty();
    }

    private static void write(String file, List<String> lines) throws IOException {
        Files.writeString(Files.createDirectories(CURRENT).resolve(file), String.join("\n", lines) + "\n");
    }

    private static List<String> read(Path directory, List<String> files) throws IOException {
        List<String> all = new ArrayList<>();
        for (String file : files) {
            List<String> lines = Files.readAllLines(directory.resolve(file));
            assertThat(lines).as("%s", directory.resolve(file)).isNotEmpty();
            all.addAll(lines);
        }
        return all;
    }
}
