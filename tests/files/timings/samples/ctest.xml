<?xml version="1.0" encoding="UTF-8"?>
<testsuite name="(empty)"
	tests="6"
	failures="3"
	disabled="1"
	skipped="0"
	hostname=""
	time="1"
	timestamp="2026-12-23T18:10:21"
	>
	<testcase name="spin" classname="spin" time="0.303511" status="run">
		<system-out></system-out>
	</testcase>
	<testcase name="two words" classname="two words" time="0.203146" status="run">
		<system-out></system-out>
	</testcase>
	<testcase name="brake" classname="brake" time="0.103645" status="fail">
		<failure message=""/>
		<system-out></system-out>
	</testcase>
	<testcase name="slip" classname="slip" time="0.503085" status="fail">
		<failure message=""/>
		<system-out></system-out>
	</testcase>
	<testcase name="off" classname="off" time="0" status="disabled">
		<system-out>Disabled</system-out>
	</testcase>
	<testcase name="Suite.Crash" classname="Suite.Crash" time="0.00314182" status="fail">
		<failure message=""/>
		<system-out></system-out>
	</testcase>
</testsuite>
