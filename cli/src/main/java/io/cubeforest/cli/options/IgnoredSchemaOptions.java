package io.cubeforest.cli.options;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** Takes and ignores the flags of {@link SchemaOptions}, so that ingest's Kafka flags can be pasted whole. */
@SuppressWarnings("UnusedVariable")
public final class IgnoredSchemaOptions {
    @Option(names = "--registry", hidden = true)
    private List<String> urls = new ArrayList<>();

    @Option(names = "--registry-config", hidden = true)
    private String configFile = "";

    @Option(names = "--schema", hidden = true)
    private List<String> schemaFiles = new ArrayList<>();
}
