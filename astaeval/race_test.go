//go:build race

package astaeval_test

const raceDetector = true
