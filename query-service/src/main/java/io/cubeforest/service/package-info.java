/** The query service, put together from its engine and its three protocols. Nothing in this module is public API. */
@NullMarked
package io.cubeforest.service;

import org.jspecify.annotations.NullMarked;
