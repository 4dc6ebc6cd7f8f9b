package io.cubeforest.cli.options;

import io.cubeforest.formats.decode.SchemaSources;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say where writer schemas come from, for the commands that read a topic. */
public final class SchemaOptions {
    @Mixin
    private RegistryOptions registry = new RegistryOptions();

    @Option(
            names = "--schema",
            paramLabel = "FILE",
            description = "An Avro schema, or a directory of .avsc files, for records in single-object encoding.")
    private List<Path> schemaFiles = new ArrayList<>();

    public SchemaSources sources() {
        return SchemaSources.of(registry.client().orElse(null), schemaFiles);
    }
}
