package io.cubeforest.cli.options;

import io.cubeforest.service.security.Security;
import io.cubeforest.service.security.Tokens;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where the bearer token comes from. No flag takes the token itself, as any user can read a command line. */
final class TokenOption {
    private static final String VARIABLE = "CUBEFOREST_TOKEN";

    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "A file with the bearer token. Or set " + VARIABLE + ".")
    private @Nullable Path file;

    Security security() {
        if (file != null) {
            return Security.NONE.withTokens(Tokens.read(file));
        }
        // An empty value is refused: a secret that failed to load must not leave a server open.
        Environment environment =
                (Environment) spec.commandLine().getCommandSpec().root().userObject();
        String token = environment.variables().get(VARIABLE);
        return token == null ? Security.NONE : Security.NONE.withTokens(Tokens.parse(token, VARIABLE));
    }
}
