package io.cubeforest.cli;

import picocli.CommandLine.Command;

@Command(name = "query")
final class QueryCommand {}
