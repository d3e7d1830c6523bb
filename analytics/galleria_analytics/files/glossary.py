"""The words of column names in English, Italian, German, French and Spanish, by what they mean.

They are written in lower case and without accents. A word may have several meanings: `tag` is a beacon in
English and a day in German, and the column's content decides. Meanings that no column asks for, such as
`money`, are here to rule a column out.
"""

MEANINGS = {
    "time": "time times timestamp stamp ts datetime dt epoch unix when seen heard ora orario orari dataora "
    "quando zeit uhrzeit zeitstempel zeitpunkt ortszeit messzeitpunkt wann heure horaire horodatage "
    "horodate temps hora horario fechahora tiempo marca tempo moment momento instant instante hour stunde",
    "hour": "hour hours hr ora ore stunde stunden heure heures hora horas",
    "date": "date dates day data giorno datum tag jour journee fecha dia",
    "month": "month mese monat mois mes",
    "year": "year anno jahr annee ano",
    "slot": "slot timeslot interval period session window range bucket fascia oraria turno intervallo "
    "periodo fenster intervall zeitraum periode creneau plage tranche seance intervalle franja horaria "
    "sesion pase tramo intervalo",
    "event": "event activity experience travel show performance admission validity valid evento spettacolo "
    "validita veranstaltung termin vorstellung gultig evenement representation validite funcion validez",
    "visit": "visit tour trip session visita besuch rundgang sitzung visite parcours sessione sesion",
    "start": "start starts started starting begin begins began from since first inizio iniziale dalle dal "
    "da beginn anfang von ab debut depuis de inicio inicial desde comienzo",
    "end": "end ends ended ending stop finish finished to until till last fine finale alle al a ende bis "
    "fin jusqu hasta final",
    "in": "in ins enter enters entered entering entries entrances inbound incoming ingoing inflow arrivals "
    "admissions admitted fw forward checkin ingressi entrate entrati entranti accessi arrivi ein rein "
    "eintritte eingange zutritte eingehend eingehende hinein entrees entrants arrivees entradas entrantes "
    "ingresos accesos llegadas entran zugange eintretend eintretende ankommende betreten entrant entrante",
    "out": "out outs exit exits exited exiting left leave leaves leaving outbound outgoing outflow "
    "departure departures bw backward checkout uscita uscite usciti uscenti partenza aus raus ausgang "
    "ausgange austritt austritte ausgehend ausgehende hinaus sortie sorties sortants depart departs salida "
    "salidas salientes salen abgange austretend austretende verlassen sortant sortantes",
    "entrance": "entrance entry arrival access ingresso entrata accesso arrivo eingang eintritt einlass "
    "zutritt zugang ankunft entree acces arrivee entrada acceso ingreso llegada",
    "door": "door gate doorway porta varco tur tuer tor porte puerta",
    "origin": "from origin source da origine provenienza von herkunft de depuis desde origen",
    "target": "to into destination target a verso destinazione nach zu ziel vers hacia destino",
    "direction": "direction way direzione verso senso richtung sens direccion sentido",
    "people": "people persons travelers travellers visitors guests attendees participants pedestrians pax "
    "heads headcount footfall traffic attendance passages crossings visits customers persone visitatori "
    "ospiti partecipanti presenze passaggi pedoni personen besucher besucherinnen besuche gaste teilnehmer "
    "passanten fussganger personnes visiteurs frequentation pietons personas visitantes asistentes "
    "participantes afluencia peatones visitas",
    "person": "person visitor guest attendee participant user pedestrian visitatore ospite partecipante "
    "utente persona gast besucher teilnehmer benutzer nutzer visiteur personne utilisateur visitante "
    "asistente participante usuario",
    "party": "party group size gruppo dimensione gruppe gruppen grosse groupe taille grupo tamano",
    "age group": "adults children kids students seniors concessions adulti bambini ragazzi studenti interi "
    "ridotti gratuiti erwachsene kinder schuler ermassigte senioren adultes enfants etudiants adultos ninos "
    "estudiantes adult child infants youths members carers teachers pupils reduced concession intero ridotto "
    "omaggi omaggio gratuito accompagnatori docenti insegnanti soci anziani vollzahler ermassigt ermaessigt "
    "schueler studenten studierende jugendliche rentner mitglieder begleitpersonen lehrer plein reduit "
    "reduits gratuit gratuits jeunes eleves accompagnateurs adherents jubilados reducida reducidas gratuita "
    "gratuitas jovenes socios acompanantes member carer infant senior student",
    "sold": "sold booked reserved venduti prenotati verkauft verkaufte gebucht reserviert vendus reserves "
    "vendidas vendidos reservados vendues reservees vendute prenotate gebuchte reservadas",
    "capacity": "capacity available remaining capienza disponibili kapazitat jauge aforo disponibles "
    "unsold restantes restants restanti rimanenti rimasti residui verbleibend verbleibende verfugbar "
    "verfugbare restplatze",
    "tickets": "tickets seats places spots bookings reservations biglietti posti prenotati karten platze "
    "billets entradas boletos billetes plazas",
    "ticket": "ticket barcode seat position biglietto posto karte billet boleto billete",
    "quantity": "quantity qty count counts counted cnt quantita qta conteggio conteggi anzahl anz menge "
    "zahl stuck zahlung quantite qte nb nbre nombre comptage cantidad cant conteo recuento",
    "number": "number num no nr n numero nro nummer nombre",
    "value": "value reading valore lettura wert valeur valor lectura",
    "total": "total totals amount sum overall totale totali tot gesamt summe insgesamt somme suma",
    "running": "cumulative cumulated cum accumulated running meter odometer lifetime cumulativo cumulativi "
    "cumulato cumulati progressivo progressivi kumuliert kumulierte kumulativ zahlerstand cumul cumule "
    "cumules cumulee cumulees cumulatif acumulado acumulados acumulada acumuladas",
    "sensor": "sensor counter camera cam turnstile line logic cno sensore contatore contapersone "
    "telecamera tornello linea zahler zaehler kamera drehkreuz linie zahlstelle capteur compteur tourniquet "
    "ligne contador camara torno torniquete",
    "serial": "serial sn seriale matricola serie serien",
    "device": "device unit dev dispositivo apparecchio gerat geraet appareil dispositif equipo aparato",
    "guide": "guide audioguide audio player handset card wristband guida audioguida tessera guia audioguia "
    "carte tarjeta",
    "beacon": "beacon ibeacon tag badge transmitter emitter advertiser trasmettitore etichetta sender bake "
    "balise emetteur baliza emisor etiqueta",
    "mac": "mac bdaddr bssid",
    "address": "address addr indirizzo adresse direccion",
    "uuid": "uuid guid",
    "major": "major",
    "minor": "minor",
    "receiver": "receiver gateway gw scanner anchor station node reader ap host hostname hub observer "
    "sniffer pi rpi ricevitore ricevente lettore stazione nodo empfanger empfaenger leser knoten recepteur "
    "passerelle lecteur borne noeud receptor pasarela lector estacion escaner",
    "rssi": "rssi rss dbm",
    "signal": "signal strength level power db segnale potenza livello intensita starke staerke pegel feld "
    "empfang puissance niveau force intensite senal potencia nivel intensidad fuerza",
    "room": "room zone area gallery hall location place space sala stanza zona ambiente luogo raum saal "
    "bereich zimmer ort standort salle piece espace lieu emplacement habitacion espacio ubicacion lugar",
    "duration": "duration dwell length stay durata permanenza dauer verweil aufenthalt duree duracion "
    "estancia permanencia",
    "seconds": "s sec secs seconds secondi sek sekunden secondes seg segundos",
    "minutes": "min mins minutes minuti minuten minutos",
    "id": "id uid identifier code key ref reference index row codice identificativo kennung identifiant "
    "codigo identificador referencia riferimento",
    "name": "name label title nome cognome vorname nachname bezeichnung nom prenom libelle nombre apellido "
    "apellidos surname",
    "order": "order ordered booking booked reservation purchase purchased sale sold transaction "
    "registration created creation issued ordine prenotazione acquisto vendita emissione creazione bestell "
    "bestellung bestellt buchung gebucht reservierung kauf verkauf auftrag erstellt commande achat vente "
    "pedido reserva compra venta orden localizador creacion vendus venduti vendidas verkaufte "
    "reserved reserve reserviert reservado prenotato acquistato gekauft achete comprado",
    "status": "status stato esito statut estado",
    "state": "state zustand etat situacion",
    "cancelled": "cancelled canceled cancellation void voided annullato annullata annullamento cancellato "
    "storniert storno stornierung annule annulee annulation cancelado cancelada cancelacion anulado anulada",
    "refunded": "refunded refund rimborsato rimborsata rimborso erstattet erstattung rembourse remboursee "
    "remboursement reembolsado reembolsada reembolso devuelto",
    "paid": "paid pagato pagata bezahlt paye payee pagado pagada",
    "payment": "payment financial pagamento zahlung paiement reglement pago",
    "money": "price cost fee fees tax vat revenue gross net discount currency eur euro usd gbp chf prezzo "
    "importo costo iva incasso preis betrag umsatz mwst prix montant tarif tva ttc precio importe",
    "contact": "email mail phone customer buyer telefono cliente acquirente kunde kaufer telefon client "
    "acheteur courriel telephone correo comprador",
    "check": "check checked scan scanned",
    "zone name": "timezone tz zeitzone fuso fuseau huso",
    "other": "type category product birth born updated modified printed exported expiry expires occupancy "
    "inside present capacity available remaining average avg mean max peak percent rate battery tx txpower "
    "measured calibrated temperature humidity distance channel age zip postcode staff week weekday tipo "
    "categoria nascita occupazione presenti capienza disponibili media typ art kategorie geburt belegung "
    "anwesend kapazitat frei woche wochentag naissance occupation presents jauge moyenne semaine nacimiento "
    "ocupacion aforo disponibles semana settimana notes note comment previous prior forecast expected "
    "planned goal precedente previsti vorjahr prognose precedent prevision anterior",
}

# They mean something only when they are a whole name: "A" is a door's far side, but "Fecha a" is a date.
SMALL_WORDS = (
    "of the at on for per by coming going local locale lokal ble bluetooth ms millis di del della dell dei "
    "delle d l il la le lo der des die das am um im de du les en el los las y e et und and a"
)
