package io.cubeforest.cli;

import picocli.CommandLine.Command;

@Command(name = "serve")
final class ServeCommand {}
