using System.Net.Sockets;
using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>Each state that the API knows shows, and each action that it takes is offered.</summary>
public sealed class StateTests : AdminFixture
{
    [Fact]
    public async Task A_halt_shows_at_any_hour_and_each_halt_and_suspension_can_be_laid_on_another()
    {
        await StartAsync();
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await one.ReadAsync(Orders.Limit("a", Bcp, Buy, 5, 21.8m));
        await two.ReadAsync(Orders.Limit("b", Bcp, Sell, 5, 21.8m));
        await using var console = await ConsolePage.OpenAsync(Running);
        await console.GoToAsync($"instrument/{Bcp}");
        await console.SeeAsync(".auction", "Price21.80 EUR");
        await console.LookAsync("auction");

        await Running.PostAsync("/api/segments/order-driven/halt");
        await Running.MoveToAsync("2026-10-15T20:00:00");
        await console.SeeAsync(".title", "closedsegment halted");
        await console.ActAsync($"Halt {Bcp}");
        await console.ActAsync("Resume the segment order-driven");
        await console.SeeAsync(".title", "closedhaltedSet");

        await Running.MoveToAsync("2026-10-16T10:00:00");
        Assert.DoesNotContain(
            "21.80",
            await console.SeeAsync(".auction", "it will not trade"),
            StringComparison.Ordinal
        );

        await CallAsync("POST", "/api/firms/BANK1/suspend", Officer);
        await console.GoToAsync("members");
        await console.SeeAsync(".firms", "BANK1suspended by itself");
        await console.ActAsync("Suspend BANK1");
        await console.SeeAsync(".firms", "BANK1suspended by the venue");
        Assert.Empty(console.Errors);
    }

    [Fact]
    public async Task An_order_s_page_tells_its_story_to_the_end_also_for_a_side_of_a_quote()
    {
        await StartAsync();
        await using Member member = await Running.LogOnAsync("MEMBER1"),
            specialist = await Running.LogOnAsync("SPECIALIST1");
        await specialist.ReadAsync(Orders.Quote("q", Bull, 5_000, 1.99m, 2.01m));
        await member.ReadAsync(Orders.Limit("hit", Bull, Sell, 10, 1.99m));
        await using var console = await ConsolePage.OpenAsync(Running);

        await console.GoToAsync("order/1");
        await console.SeeAsync(
            ".summary",
            "The side of a quote by SPEC to buy 5,000 SAMPLE BULL at 1.99 EUR. 10 traded, and 4,990 can"
        );
        await console.ActAsync("Cancel order 1");
        await console.SeeAsync(".summary", "10 traded, and 4,990 were cancelled.");
        (await console.SeeAsync(".story", "Cancelled by the venue")).Says(
            "sent a quote",
            "Traded 10 at 1.99 EUR, in trade 1. That left 4,990."
        );
        await console.SeeAsync(".messages", "|117=q|");
        await console.LookAsync("quote-side");

        await console.GoToAsync("order/2");
        await console.SeeAsync(".summary", "to sell 5,000");
        await console.SeeAsync(".story", "Cancelled by the venue");
    }

    [Fact]
    public async Task A_limit_s_form_shows_its_present_list_and_an_override_can_be_seen_and_withdrawn()
    {
        await StartAsync();
        await Running.PostAsync("/api/firms/BANK1/risk/limits", new { restricted = new[] { Bull }, owner = "venue" });
        await using var console = await ConsolePage.OpenAsync(Running);
        await console.GoToAsync("firm/BANK1");

        await console.PressAsync("Change the venue’s limit on restricted instruments of BANK1");
        await console.Page.FocusAsync("dialog [name=value]");
        await console.Page.Keyboard.PressAsync("End");
        await console.Page.Keyboard.TypeAsync($", {Call}\n");
        await console.ConfirmAsync();
        await console.SeeAsync(".limits", $"{Bull} {Call}");

        await console.ActAsync("Override for BANK1", ("compId", "MEMBER1"), ("clOrdId", "BIG3 "), ("maxValue", "5000"));
        await console.SeeAsync(".overrides", "MEMBER1BIG3–5,000.00 EUR2026-10-14 10:0");
        await console.ActAsync("Withdraw the override for BIG3");
        await console.Page.WaitForFunctionAsync("() => !document.querySelector('.overrides')");
    }

    [Fact]
    public async Task A_firm_sees_why_its_own_engine_left()
    {
        await StartAsync();
        using var client = new TcpClient("127.0.0.1", Running.Port);
        string Message(string type, int seqNum, string fields) =>
            Wire.Frame($"35={type}|34={seqNum}|49=MEMBER1|56=HIMTF|52={Wire.Stamp(DateTimeOffset.UtcNow)}|{fields}");
        await client.Client.SendAsync(
            Wire.Bytes(Message("A", 1, "98=0|108=30|") + Message("5", 2, "58=MsgSeqNum too low, expecting 900|"))
        );

        await using var console = await ConsolePage.OpenAsync(Running, $"token={Officer}");
        await console.ClickAsync("nav a[href='#members']");
        string shown = await console.SeeAsync("main", "MsgSeqNum too low, expecting 900");
        Assert.DoesNotContain("BANK2", shown, StringComparison.Ordinal);
        shown.Says("Refused logons");
    }
}
