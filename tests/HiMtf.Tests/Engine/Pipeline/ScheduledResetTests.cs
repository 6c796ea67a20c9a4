namespace HiMtf.Tests;

public sealed class ScheduledResetTests
{
    [Theory]
    [InlineData("daily", "00:00", "2026-10-14T23:59:59", "2026-10-15T00:00:00", "2026-10-15T23:59:00")]
    [InlineData("daily", "02:30", "2026-03-29T01:59:00", "2026-03-29T03:30:00", "2026-03-30T02:29:00")]
    [InlineData("daily", "02:30", "2026-10-25T01:59:00", "2026-10-25T02:30:00", "2026-10-26T02:29:00")]
    [InlineData("weekly", "00:00", "2026-10-17T23:59:59", "2026-10-18T00:00:00", "2026-10-24T23:59:00")]
    public void A_scheduled_reset_happens_exactly_once(
        string schedule,
        string time,
        string before,
        string at,
        string beforeNext
    )
    {
        var files = Sample.Venue with
        {
            Sessions = $"comp_id,firm,role,sequence_reset\nMEMBER1,BANK1,member,{schedule}",
            Json = $$"""{ "sequenceResetTime": "{{time}}" }""",
        };
        foreach (bool isDown in (bool[])[false, true])
        {
            using var venue = new TestVenue(before, files);
            var member = venue.LogOn("MEMBER1", "");
            member.Ask("1", "112=a|").Are("34=2");
            if (isDown)
                venue.Crash(at);
            venue.MoveTo(at);
            venue.Wait(3_000);
            Assert.Equal(isDown ? [] : ["Scheduled sequence reset"], member.Read().Select(message => message[58]));

            member.NextSeqNum = 1;
            member.Connect().LogOn().Are("35=A|34=1");
            venue.Crash(beforeNext);
            venue.Wait(100);
            member.Connect().LogOn().Are("35=A|34=2");
        }
    }
}
