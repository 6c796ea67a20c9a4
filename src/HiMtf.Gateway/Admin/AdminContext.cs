using System.Diagnostics;
using HiMtf.Engine.Control;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.History;
using HiMtf.Gateway.OrderFiles;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;
using Microsoft.Extensions.Logging.Abstractions;

namespace HiMtf.Gateway.Admin;

/// <summary>
/// What the admin API reaches: the configuration, and the venue while this process is the one that runs it.
/// </summary>
internal sealed class AdminContext(Setup setup, string token)
{
    private static readonly TimeSpan _commitTimeout = TimeSpan.FromSeconds(3);

    private Lazy<InstrumentNames> _names = NamesIn(setup);
    private Lazy<InstrumentSearch> _search = SearchIn(setup);

    public Setup Setup
    {
        get;
        set
        {
            field = value;
            _names = NamesIn(value);
            _search = SearchIn(value);
        }
    } = setup;
    public ILogger Log { get; init; } = NullLogger.Instance;

    /// <summary>Comes before the number in the id of each order and trade.</summary>
    public string IdPrefix => Setup.Settings.IdPrefix();

    public DiskFolder DataFolder => new(Setup.Settings.Data);

    /// <summary>The token that has every right.</summary>
    public string Token => token;

    public IEnumerable<Operator> Operators =>
        Setup.Operators.Prepend(new Operator(Operator.BuiltInName, Operator.HashOf(token), Access.Full));

    /// <summary>Null until the venue is serving members.</summary>
    public LocalVenue? Running { get; set; }

    /// <summary>Why the venue is not running here; or null if it is.</summary>
    public Func<string?> FindTrouble { get; set; } = () => "starting";

    /// <summary>Completing it has a cluster's primary stand down. Null for a single process.</summary>
    public TaskCompletionSource? Handover { get; set; }

    /// <summary>One line for each NATS server whose copy is behind.</summary>
    public Func<IReadOnlyList<string>> LaggingReplicas { get; set; } = () => [];

    /// <summary>The web server starts it, and stops it.</summary>
    public HistoryFeed? History { get; set; }

    public VenueControl Control => Venue.Control;

    /// <exception cref="VenueStoppedException">It is not running here.</exception>
    public Venue Venue => Running?.Venue ?? throw new VenueStoppedException();

    /// <summary>
    /// Reads the state, which is ahead of the journal, and holds the answer back until no crash could undo it.
    /// </summary>
    public async Task<T> ReadAsync<T>(Func<VenueState, long, T> query)
    {
        var venue = Venue;
        var answer = await venue.Control.QueryAsync(query);
        long position = venue.Control.ReadUpTo;
        long started = Stopwatch.GetTimestamp();
        while (venue.CommittedPosition < position)
        {
            if (Stopwatch.GetElapsedTime(started) > _commitTimeout)
                throw Answers.Unavailable("The journal is not taking writes, so the latest figures are not yet safe.");
            await Task.Delay(1);
        }
        return answer;
    }

    /// <summary>Why members are not being served; or null if they are.</summary>
    public string? Trouble() =>
        FindTrouble() ?? (Running?.Control.IsOnHold == true ? "on hold until POST /api/open" : null);

    /// <summary>
    /// The ISIN that a search means by an ISIN, a symbol or a name, in any case. Null if it gives none.
    /// </summary>
    public string? IsinOf(string? typed) => string.IsNullOrWhiteSpace(typed) ? null : _names.Value.IsinOf(typed.Trim());

    /// <inheritdoc cref="InstrumentSearch"/>
    public IEnumerable<Listing> FindListings(string? typed) =>
        string.IsNullOrWhiteSpace(typed) ? Setup.Venue.Rulebook.Listings : _search.Value.Find(typed);

    private static Lazy<InstrumentSearch> SearchIn(Setup setup) => new(() => new(setup.Venue.Rulebook.Listings));

    private static Lazy<InstrumentNames> NamesIn(Setup setup) =>
        new(() => InstrumentNames.Of(setup.Venue.Rulebook.Listings));
}
