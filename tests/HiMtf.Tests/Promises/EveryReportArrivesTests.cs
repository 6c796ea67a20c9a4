using HiMtf.Engine.Control;
using HiMtf.Engine.Recovery;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>Every report reaches its session at least once, and a repeat is marked.</summary>
public sealed class EveryReportArrivesTests : PromiseFixture
{
    [Fact]
    public void A_fill_is_resent_although_the_report_before_it_has_been_archived()
    {
        Start(
            Sample.Venue with
            {
                Sessions = "comp_id,firm,role,tps\nMEMBER1,BANK1,member,0\nMEMBER2,BANK2,member,0",
            },
            segmentBytes: 8_000
        );
        One.Order(Bull, Buy, 1, 1);
        while (NumberedFiles.Segments.PositionsIn(Market.Disk).Count == 1)
            Two.Ask("1", "112=padding|");
        One.Order(Protected, Buy, 1, 100);
        One.LogOut();
        Snapshots.TakeNext(Market.Disk);
        var spare = Archive.FindSpare(Market.Disk, out _);
        Assert.Single(spare);
        spare.ForEach(Market.Disk.Delete);
        Two.Order(Protected, Sell, 1, 100).Are("150=0", "150=F");

        int fill = One.Connect().LogOn()[0].SeqNum - 1;

        One.Ask("2", $"7={fill}|16={fill}|").Are("11=o2|150=F|43=Y");
    }

    [Fact]
    public void A_fill_that_waits_follows_a_reset_in_the_middle_of_a_connection()
    {
        StartWithFillWaiting();
        One.Connect().LogOn().Are("35=A");

        One.LogOn("141=Y|").Are("35=A|34=1", "34=2|150=F");
    }

    [Fact]
    public void A_Logout_shows_nothing_of_the_reports_of_an_earlier_connection()
    {
        const int Fills = 600;
        Start();
        One.Order(Protected, Buy, Fills, 100);
        One.Link.Capacity = 20_000;
        for (int i = 0; i < Fills; i++)
            Two.Send("D", Two.OrderFields(Protected, Sell, 1, 100));
        Market.Wait(1_000);
        Market.Crash();
        One.Connect().LogOn().Are("35=A");
        One.LogOut();

        var fills = One.Connect().LogOn("141=Y|").FindAll(report => report[150] == "F");

        Assert.Equal(
            Enumerable.Range(1, Fills).Select(filled => $"14={filled}|97=Y"),
            fills.Select(fill => fill.Show(14, 97))
        );
    }

    [Fact]
    public void A_fill_that_the_member_s_host_took_and_its_program_never_read_comes_again()
    {
        Start();
        One.Order(Protected, Buy, 1, 100);
        Two.Order(Protected, Sell, 1, 100);
        One.Link.Read();
        Market.Wait(10_000);
        One.Drop();

        One.Connect().LogOn("141=Y|").Are("35=A", "150=0|97=Y", "150=F|97=Y");
    }

    [Fact]
    public void A_member_that_ends_its_sending_with_its_Logout_has_not_answered_ours()
    {
        StartWithFillWaiting();
        One.Connect().Send("A", "98=0|108=0|141=Y|", seqNum: 1);
        One.Send("5", seqNum: 2);
        Market.Wait(5);
        One.Link.CloseHalf();
        Market.Wait(1_000);

        One.Connect().LogOn("141=Y|").Are("35=A", "150=F|97=Y");
    }

    [Fact]
    public void A_Logout_that_is_out_of_sequence_shows_nothing()
    {
        Start();
        One.Order(Protected, Buy, 1, 100);
        One.NextSeqNum += 5;
        One.LogOut();

        One.Connect().LogOn("141=Y|").Are("35=A", "150=0|97=Y");
    }

    [Fact]
    public void The_answer_to_a_TestRequest_shows_that_what_came_before_it_was_read()
    {
        Start();
        One.Order(Protected, Buy, 1, 100);
        Market.Wait(60_200);
        Two.Order(Protected, Sell, 1, 100);
        var messages = One.Read();
        messages.Are("35=1", "150=F");

        One.Send("0", $"112={messages[0][112]}|");
        One.Drop();

        One.Connect().LogOn("141=Y|").Are("35=A", "150=F|97=Y");
    }

    [Fact]
    public void A_member_that_never_answers_that_question_stays_logged_on_and_is_asked_once()
    {
        Start();
        One.Drop();
        One.Connect().LogOn(heartBtInt: 30);
        One.Order(Protected, Buy, 1, 99);
        List<Wire> messages = [];

        for (int i = 0; i < 8; i++)
        {
            Market.Wait(25_000);
            messages.AddRange(One.Ask("0"));
        }

        messages.Where(message => message.Type != "0").Are("35=1");
    }

    [Fact]
    public void Renumbering_to_the_number_in_force_leaves_earlier_reports_to_be_resent()
    {
        StartWithFillWaiting();

        Assert.Empty(Renumber(nextOutgoing: 5, isPreview: false).Warnings);

        One.Connect().LogOn().Are("35=A|34=5");
        Executions(One.Ask("2", "7=1|16=0|")).Are("34=2|150=0", "34=4|150=F");
    }

    [Fact]
    public void Renumbering_to_another_warns_and_carries_the_unread_reports_over()
    {
        StartWithFillWaiting();

        Assert.Single(Renumber(nextOutgoing: 50, isPreview: true).Warnings).Says("can no longer be resent");
        Renumber(nextOutgoing: 50, isPreview: false);

        One.Connect().LogOn().Are("35=A|34=51");
        Executions(One.Ask("2", "7=50|16=0|")).Are("34=50|150=F");
    }

    private void StartWithFillWaiting()
    {
        Start();
        One.Order(Protected, Buy, 1, 100);
        One.LogOut();
        Two.Order(Protected, Sell, 1, 100);
    }

    private CommandResult Renumber(int nextOutgoing, bool isPreview)
    {
        var actor = Tester with { IsPreview = isPreview };
        var result = Market.Control.MakeAsync(new RenumberSession("MEMBER1", null, nextOutgoing), actor);

        // A preview asks the venue twice, from another thread.
        while (!result.IsCompleted)
            Market.Settle();
        return Market.Await(result);
    }
}
