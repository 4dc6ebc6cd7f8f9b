package io.cubeforest.cli.options;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.formats.registry.RegistrySettings;
import io.cubeforest.ingest.kafka.SettingsFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that reach a schema registry. */
public final class RegistryOptions {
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

    /** Returns a client, if a registry was named. */
    Optional<RegistryClient> client() {
        if (urls.isEmpty()) {
            if (configFile != null) {
                throw CubeforestException.invalid("--registry-config needs --registry URL");
            }
            return Optional.empty();
        }
        Map<String, String> settings = configFile == null ? Map.of() : SettingsFile.read(configFile, "registry");
        return Optional.of(new RegistryClient(new RegistrySettings(urls, settings, System.getenv())));
    }

    /** Returns a client for a command that writes Avro, and so cannot do without. */
    public RegistryClient requiredClient() {
        return client().orElseThrow(() -> CubeforestException.invalid(
                "this command writes Avro, so it needs --registry URL; 'cubeforest dev' starts a registry"));
    }
}
