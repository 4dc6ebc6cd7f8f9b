package io.cubeforest.cli;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.decode.RecordDecoder;
import io.cubeforest.ingest.decode.SchemaSources;
import io.cubeforest.ingest.registry.RegistryClient;
import io.cubeforest.ingest.registry.RegistrySettings;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where writer schemas come from. */
final class RegistryOptions {
    @Option(
            names = "--registry",
            paramLabel = "URL",
            split = ",",
            description = "The schema registry. Give several URLs for its several servers.")
    private List<String> urls = new ArrayList<>();

    @Option(
            names = "--registry-config",
            paramLabel = "FILE",
            description = "Properties for the registry's password, token and TLS, with $${env:NAME} for secrets. "
                    + "Or set " + RegistrySettings.USER_INFO_VARIABLE + " or " + RegistrySettings.TOKEN_VARIABLE + ".")
    private @Nullable Path configFile;

    @Option(
            names = "--schema",
            paramLabel = "FILE",
            description = "An Avro schema, or a directory of .avsc files, for records in single-object encoding.")
    private List<Path> schemaFiles = new ArrayList<>();

    /** Returns a client, if a registry was named. */
    Optional<RegistryClient> client() {
        if (urls.isEmpty()) {
            if (configFile != null) {
                throw CubeforestException.invalid("--registry-config needs --registry URL");
            }
            return Optional.empty();
        }
        return Optional.of(new RegistryClient(new RegistrySettings(urls, settings(), System.getenv())));
    }

    /** Returns a client for a command that writes Avro, and so cannot do without. */
    RegistryClient requiredClient() {
        return client().orElseThrow(() -> CubeforestException.invalid(
                "this command writes Avro, so it needs --registry URL; 'cubeforest dev' starts a registry"));
    }

    SchemaSources sources() {
        return SchemaSources.of(client().orElse(null), schemaFiles);
    }

    RecordDecoder decoder(Cube cube, String topic) {
        return new RecordDecoder(cube, topic, sources());
    }

    private Map<String, String> settings() {
        Properties properties = new Properties();
        if (configFile != null) {
            try {
                properties.load(new StringReader(Files.readString(configFile).replaceFirst("^\\uFEFF", "")));
            } catch (NoSuchFileException e) {
                throw CubeforestException.invalid("there is no registry settings file " + configFile);
            } catch (IOException | IllegalArgumentException e) {
                throw CubeforestException.invalid("cannot read " + configFile + " as properties in UTF-8");
            }
        }
        return properties.stringPropertyNames().stream().collect(Collectors.toMap(key -> key, properties::getProperty));
    }
}
