using System.Collections.Concurrent;
using System.Threading.RateLimiting;

namespace HiMtf.Gateway.Admin;

/// <summary>Bounds the calls of each firm's tokens together, since every call takes some of the core's time.</summary>
/// <remarks>The framework's middleware would wake two threads ten times a second, on cores that orders need.</remarks>
internal sealed class FirmRates
{
    public const int Burst = 600;
    public const int CallsPerSecond = 50;

    private static readonly TokenBucketRateLimiterOptions _rate = new()
    {
        TokenLimit = Burst,
        TokensPerPeriod = CallsPerSecond,
        ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        AutoReplenishment = false,
    };

    private static readonly ConcurrencyLimiterOptions _oneAtATime = new() { PermitLimit = 1, QueueLimit = Burst };

    private readonly ConcurrentDictionary<string, TokenBucketRateLimiter> _rates = [];
    private readonly ConcurrentDictionary<(string, FirmCall?), ConcurrencyLimiter> _turns = [];

    public async Task LimitAsync(HttpContext http, RequestDelegate next)
    {
        if (Caller.Of(http).Firm is not { } firm)
        {
            await next(http);
            return;
        }

        var call = FirmGate.AdmittedCallOf(http);
        using var turn = call is null or FirmCall.Ordinary ? null : await TurnsOf(firm, call).AcquireAsync();
        if (http.RequestAborted.IsCancellationRequested)
            return;
        bool isAllowed = turn?.IsAcquired != false && (call == FirmCall.KillSwitch || TrySpend(firm));
        await (isAllowed ? next(http) : RefuseAsync(http));
    }

    private static Task RefuseAsync(HttpContext http)
    {
        string fault = $"A firm may make {Burst} calls at once, and then {CallsPerSecond} a second. Wait a second.";
        http.Response.Headers.RetryAfter = "1";
        return Answers.Fault(StatusCodes.Status429TooManyRequests, fault).ExecuteAsync(http);
    }

    private ConcurrencyLimiter TurnsOf(string firm, FirmCall? call) =>
        _turns.GetOrAdd((firm, call), _ => new(_oneAtATime));

    private bool TrySpend(string firm)
    {
        var rate = _rates.GetOrAdd(firm, _ => new(_rate));
        rate.TryReplenish();
        using var lease = rate.AttemptAcquire();
        return lease.IsAcquired;
    }
}
