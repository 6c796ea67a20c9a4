using HiMtf.Engine.Recovery;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Input;

namespace HiMtf.Tests;

public sealed class LogonAccessTests : IDisposable
{
    private const string Password = "correct horse";

    private static readonly string _hash = PasswordHash.Create(Wire.Bytes(Password));

    private readonly TestVenue _venue = new(
        files: Sample.Venue with
        {
            Sessions =
                $"comp_id,firm,role,password_hash,allow\nMEMBER1,BANK1,member,{_hash},\nMEMBER2,BANK2,member,,192.0.2.0/24 198.51.100.7",
        }
    );

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_refused_logon_changes_nothing_and_no_password_reaches_the_journal()
    {
        var member = _venue.LogOn("MEMBER1", $"553=me|554={Password}|");
        member.Ask("BE", "923=a|924=3|553=me|554=secret-one|925=secret-two|").Are("35=j");
        member.Drop();
        string before = Snapshots.HashOf(_venue.State);
        _venue
            .Connect("MEMBER1", "192.0.2.1")
            .LogOn("141=Y|554=secret-guess|")
            .Are("35=5|58=The password, client certificate or address is not accepted");
        Assert.Empty(_venue.Connect("MEMBER1", "192.0.2.2").LogOn());
        Assert.Equal(before, Snapshots.HashOf(_venue.State));

        member.Connect().LogOn($"554={Password}|").Are("35=A|34=3");
        string journal = Wire.Text([.. _venue.Disk.List().SelectMany(name => _venue.Disk[name])]);
        Assert.Contains("553=me|554=*|925=*|10=*|", journal, StringComparison.Ordinal);
        Assert.DoesNotMatch("horse|secret", journal);
    }

    [Fact]
    public void Each_failure_doubles_the_wait_for_that_address()
    {
        var waitsMs = Enumerable
            .Range(0, 4)
            .Select(attempt =>
            {
                var member = _venue.Connect("MEMBER1");
                int waitedMs = 0;
                for (
                    var answers = member.LogOn(attempt < 3 ? "141=Y|554=guess|" : $"141=Y|554={Password}|");
                    answers.Count == 0;
                    answers = member.Read(), waitedMs += 100
                )
                    _venue.Wait(100);
                return waitedMs;
            });
        Assert.Equal([0, 500, 1000, 2000], waitsMs);
    }

    [Fact]
    public void Trading_goes_on_while_a_password_is_being_hashed()
    {
        var other = _venue.Connect("MEMBER2", "198.51.100.7");
        other.LogOn();
        var member = _venue.Connect("MEMBER1");
        member.Send("A", $"98=0|108=0|554={Password}|");
        other.Send("D", other.OrderFields(Protected, Buy, 1, 99));
        for (int i = 0; i < 5; i++)
            _venue.Venue.PollAll();
        Assert.Equal((true, 0), (other.Link.BytesToMember > 0, member.Link.BytesToMember));
        member.Read().Are("35=A");
    }

    [Theory]
    [InlineData("192.0.2.200", 1)]
    [InlineData("198.51.100.7", 1)]
    [InlineData("198.51.100.8", 0)]
    [InlineData("127.0.0.1", 0)]
    public void A_session_with_an_allow_list_takes_only_those_addresses(string address, int answers) =>
        Assert.Equal(answers, _venue.Connect("MEMBER2", address).LogOn().Count);

    [Fact]
    public void Listening_beyond_loopback_needs_a_credential_for_every_session()
    {
        var faults = Assert
            .Throws<InputException>(() => (_venue.Files with { Json = """{ "listen": "0.0.0.0" }""" }).Load())
            .Faults;
        Assert.EndsWith(
            "line 3, column 4 (password_hash): the gateway listens on 0.0.0.0, beyond loopback, so MEMBER2 needs a password_hash or a client_certificate",
            Assert.Single(faults),
            StringComparison.Ordinal
        );
    }
}
