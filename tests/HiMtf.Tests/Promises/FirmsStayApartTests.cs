using System.Security.Cryptography;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>What is a firm's stays that firm's, and what is a hub's client's stays that client's.</summary>
public sealed class FirmsStayApartTests : PromiseFixture
{
    private const string ClientA = "115=CLIENTA|",
        ClientB = "115=CLIENTB|";

    [Fact]
    public void A_hub_s_client_reaches_only_its_own_orders()
    {
        Start();
        One.Ask("D", One.OrderFields(Protected, Buy, 1, 99), header: ClientA);
        string idOfB = One.Ask("D", One.OrderFields(Protected, Buy, 1, 98, "1=SECRET|"), header: ClientB)[0][37];
        string names = $"{TestMember.Names(Protected)}54=1|";

        One.Ask("AF", "584=s|585=7|", header: ClientA).Are("11=o1|911=1");
        Assert.Null(One.Ask("H", $"11=o2|{names}", header: ClientA)[0][1]);
        One.Ask("F", $"11=c|41=o2|37={idOfB}|{names}{Now}", header: ClientA).Are("35=9|37=NONE");
        One.Ask("q", $"11=m|530=7|{Now}", header: ClientA).Are("533=1", "11=o1|150=4");

        One.Ask("AF", "584=t|585=7|").Are("11=o2|39=0");
    }

    [Fact]
    public void Nor_can_it_stop_another_s_subscription()
    {
        Start();
        string book = $"264=0|265=1|267=1|269=0|146=1|55={Protected}|";
        One.Ask("V", $"262=v|263=1|{book}", header: ClientA);

        One.Ask("V", $"262=v|263=2|{book}", header: ClientB);

        Two.Order(Protected, Buy, 1, 99);
        Market.Wait(100);
        One.Read().Are("35=X|128=CLIENTA");
    }

    [Fact]
    public void A_suspended_firm_cannot_be_renamed()
    {
        Start(WithSessions("MEMBER4,BANK4,member,0"));
        Execute(new SuspendFirm("BANK4", true));

        var result = Market.Reload(WithSessions("MEMBER4,BANK4 SPA,member,0"));

        Assert.Single(result.Faults).Says("BANK4 is suspended", "MEMBER4");
        Assert.Equal("NOT_PERMITTED", Market.LogOn("MEMBER4").Order(Protected, Buy, 1, 99).Code());
    }

    [Fact]
    public void Nor_by_removing_its_session_first()
    {
        Start(WithSessions("MEMBER4,BANK4,member,0"));
        Execute(new SuspendFirm("BANK4", true));
        Reload(Sample.Venue);

        Assert.Single(Market.Reload(WithSessions("MEMBER4,BANK4 SPA,member,0")).Faults).Says("BANK4 is suspended");
    }

    [Fact]
    public void A_rename_warns_of_the_limits_that_it_leaves_behind()
    {
        Start(WithSessions("MEMBER4,BANK4,member,0"));
        Execute(new SetRiskLimits(new RiskScopeName("BANK4"), new() { [RiskMeasure.MaxOpenValue] = 500 }));

        var preview = Preview(WithSessions("MEMBER4,BANK4 SPA,member,0"));

        Assert.Single(preview.Warnings).Says("MEMBER4 moves to BANK4 SPA", "risk limits");
    }

    [Fact]
    public void A_CompID_that_goes_to_another_firm_takes_no_report_or_order_along()
    {
        Start(WithSessions("MEMBER3,BANK1,member,0"));
        var three = Market.LogOn("MEMBER3");
        string orderId = three.Order(Protected, Buy, 1, 100, "1=SECRET|")[0][37];
        three.Drop();
        Two.Order(Protected, Sell, 1, 100).Are("150=0", "150=F");
        Reload(Sample.Venue);
        Reload(WithSessions("MEMBER3,BANK2,member,0"));

        three.Connect().LogOn().Are("35=A");
        Assert.Empty(Executions(three.Ask("2", "7=1|16=0|")));
        three.Ask("H", $"11=o1|37={orderId}|{TestMember.Names(Protected)}54=1|").Are("37=NONE|39=8|14=0");
        Execute(new CancelTrade(1, 50));
        Assert.Empty(Executions(three.Read()));
        three.Drop();
        Assert.DoesNotContain(three.Connect().LogOn("141=Y|"), message => message[1] == "SECRET");
    }

    [Fact]
    public void An_override_stays_with_the_firm_for_which_it_was_given()
    {
        const string Limits = "firm,max_order_quantity\nBANK1,10\nBANK2,10";
        Start(WithSessions("MEMBER3,BANK1,member,0") with { RiskLimits = Limits });
        Execute(new GrantOverride("BANK1", "MEMBER3", "o1"));

        Reload(WithSessions("MEMBER3,BANK2,member,0") with { RiskLimits = Limits });

        Assert.Equal("RISK_LIMIT", Market.LogOn("MEMBER3").Order(Protected, Buy, 11, 99).Code());
    }

    [Theory]
    [InlineData("new", "", true)]
    [InlineData("old", "192.0.2.1", true)]
    [InlineData("old new", "127.0.0.1", false)]
    public void A_reload_logs_out_a_session_that_it_would_not_let_in(string passwords, string allow, bool isLoggedOut)
    {
        Start(WithCredentials("old", ""));
        var three = Market.LogOn("MEMBER3", "141=Y|554=old|");
        var edited = WithCredentials(passwords, allow);

        Assert.Equal(
            isLoggedOut,
            Preview(edited).Warnings.Any(text => text.Contains("MEMBER3 is logged out", StringComparison.Ordinal))
        );
        Reload(edited);

        three.Order(Protected, Buy, 1, 99).Are(isLoggedOut ? "35=5" : "150=0");
    }

    // One round of hashing keeps the test quick.
    private static Files WithCredentials(string passwords, string allow)
    {
        byte[] salt = new byte[16];
        var hashes = passwords
            .Split(' ')
            .Select(password =>
                $"pbkdf2-sha512:1:{Convert.ToHexStringLower(salt)}:"
                + Convert.ToHexStringLower(Rfc2898DeriveBytes.Pbkdf2(password, salt, 1, HashAlgorithmName.SHA512, 32))
            );
        return Sample.Venue with
        {
            Sessions =
                "comp_id,firm,role,password_hash,allow\nMEMBER1,BANK1,member,,\nMEMBER2,BANK2,member,,\n"
                + $"SPECIALIST1,SPEC,specialist,,\nMEMBER3,BANK3,member,{string.Join(' ', hashes)},{allow}",
        };
    }
}
