<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="9" failures="1" errors="0" time="0.010987">
	<testsuite tests="2" failures="0" time="0.124000" name="example.test/depot/crate" timestamp="2026-12-23T18:10:17Z">
		<properties>
			<property name="go.version" value="go1.26.3 linux/amd64"></property>
		</properties>
		<testcase classname="example.test/depot/crate" name="TestLater" time="0.000000">
			<skipped message="=== RUN   TestLater&#xA;    c_test.go:4: &#xA;--- SKIP: TestLater (0.00s)&#xA;"></skipped>
		</testcase>
		<testcase classname="example.test/depot/crate" name="TestLabel" time="0.120000"></testcase>
	</testsuite>
	<testsuite tests="0" failures="0" time="0.000000" name="example.test/depot/empty" timestamp="2026-12-23T18:10:17Z">
		<properties>
			<property name="go.version" value="go1.26.3 linux/amd64"></property>
		</properties>
	</testsuite>
	<testsuite tests="7" failures="1" time="0.607000" name="example.test/depot/shelf" timestamp="2026-12-23T18:10:17Z">
		<properties>
			<property name="go.version" value="go1.26.3 linux/amd64"></property>
		</properties>
		<testcase classname="example.test/depot/shelf" name="TestLabel" time="0.050000">
			<failure message="Failed" type="">=== RUN   TestLabel&#xA;--- FAIL: TestLabel (0.05s)&#xA;</failure>
		</testcase>
		<testcase classname="example.test/depot/shelf" name="TestStack/empty" time="0.100000"></testcase>
		<testcase classname="example.test/depot/shelf" name="TestStack/two_words" time="0.200000"></testcase>
		<testcase classname="example.test/depot/shelf" name="TestStack" time="0.300000"></testcase>
		<testcase classname="example.test/depot/shelf" name="TestSweep/b" time="0.250000"></testcase>
		<testcase classname="example.test/depot/shelf" name="TestSweep/a" time="0.250000"></testcase>
		<testcase classname="example.test/depot/shelf" name="TestSweep" time="0.000000"></testcase>
	</testsuite>
</testsuites>